// The spin has no Pause.
//
// Replaces: sync/tas.go
// Verdict: ok
// Says: has no Pause

package sync

import "turnstile/arch/amd64"

type TASLock struct {
	held amd64.Word
}

func (l *TASLock) Lock(me int) {
	for l.held.TestAndSet() {
	}
}
func (l *TASLock) Unlock(me int) {
	l.held.Store(0)
}
