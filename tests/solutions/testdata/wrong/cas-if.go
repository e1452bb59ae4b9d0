// It tries twice, and then goes in anyway.
//
// Replaces: sync/cas.go
// Verdict: two threads inside

package sync

import "turnstile/arch/amd64"

type CASLock struct {
	held amd64.Word
}

func (l *CASLock) Lock(me int) {
	if !l.held.CompareAndSwap(0, 1) {
		amd64.Pause()
		l.held.CompareAndSwap(0, 1)
	}
}
func (l *CASLock) Unlock(me int) {
	l.held.Store(0)
}
