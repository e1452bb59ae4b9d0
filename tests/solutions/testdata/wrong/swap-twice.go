// Unlock stores twice, and the second store frees the next holder's lock.
//
// Replaces: sync/swap.go
// Verdict: two threads inside

package sync

import "turnstile/arch/amd64"

type SwapLock struct {
	held amd64.Word
}

func (l *SwapLock) Lock(me int) {
	for l.held.Swap(1) != 0 {
		amd64.Pause()
	}
}
func (l *SwapLock) Unlock(me int) {
	l.held.Store(0)
	l.held.Store(0)
}
