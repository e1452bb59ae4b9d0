// Unlock never returns.
//
// Replaces: sync/tas.go
// Verdict: an endless loop

package sync

import "turnstile/arch/amd64"

type TASLock struct {
	held amd64.Word
}

func (l *TASLock) Lock(me int) {
	for l.held.TestAndSet() {
		amd64.Pause()
	}
}
func (l *TASLock) Unlock(me int) {
	for i := 0; i >= 0; i += 2 {
	}
}
