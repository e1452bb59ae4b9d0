// The retry test is inverted.
//
// Replaces: sync/cas.go
// Verdict: two threads inside

package sync

import "turnstile/arch/amd64"

type CASLock struct {
	held amd64.Word
}

func (l *CASLock) Lock(me int) {
	for l.held.CompareAndSwap(0, 1) {
		amd64.Pause()
	}
}
func (l *CASLock) Unlock(me int) {
	l.held.Store(0)
}
