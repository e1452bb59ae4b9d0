// The old and the new value are the wrong way round.
//
// Replaces: sync/cas.go
// Verdict: a spin that never ends

package sync

import "turnstile/arch/amd64"

type CASLock struct {
	held amd64.Word
}

func (l *CASLock) Lock(me int) {
	for !l.held.CompareAndSwap(1, 0) {
		amd64.Pause()
	}
}
func (l *CASLock) Unlock(me int) {
	l.held.Store(0)
}
