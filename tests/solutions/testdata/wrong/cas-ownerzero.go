// It stores the owner's index, and index 0 looks free.
//
// Replaces: sync/cas.go
// Verdict: two threads inside

package sync

import "turnstile/arch/amd64"

type CASLock struct {
	held amd64.Word
}

func (l *CASLock) Lock(me int) {
	for !l.held.CompareAndSwap(0, uint32(me)) {
		amd64.Pause()
	}
}
func (l *CASLock) Unlock(me int) {
	l.held.Store(0)
}
