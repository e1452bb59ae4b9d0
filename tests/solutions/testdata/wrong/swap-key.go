// The key is swapped back in, so a loser can free the lock.
//
// Replaces: sync/swap.go
// Verdict: two threads inside

package sync

import "turnstile/arch/amd64"

type SwapLock struct {
	held amd64.Word
}

func (l *SwapLock) Lock(me int) {
	key := uint32(1)
	for key = l.held.Swap(key); key != 0; key = l.held.Swap(1) {
		l.held.Swap(0)
		amd64.Pause()
	}
}
func (l *SwapLock) Unlock(me int) {
	l.held.Store(0)
}
