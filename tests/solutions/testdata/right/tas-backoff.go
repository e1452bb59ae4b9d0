// It backs off exponentially.
//
// Replaces: sync/tas.go
// Verdict: ok

package sync

import "turnstile/arch/amd64"

type TASLock struct {
	held amd64.Word
}

func (l *TASLock) Lock(me int) {
	for delay := 1; l.held.TestAndSet(); delay = min(2*delay, 256) {
		for range delay {
			amd64.Pause()
		}
	}
}
func (l *TASLock) Unlock(me int) {
	l.held.Store(0)
}
