// It tests once, and then spins on its own copy of the answer.
//
// Replaces: sync/tas.go
// Verdict: an endless loop
// Says: sync/tas.go:1

package sync

import "turnstile/arch/amd64"

type TASLock struct {
	held amd64.Word
}

func (l *TASLock) Lock(me int) {
	taken := l.held.TestAndSet()
	for taken {
		amd64.Pause()
	}
}
func (l *TASLock) Unlock(me int) {
	l.held.Store(0)
}
