// After 5000 turns it goes in anyway.
//
// Replaces: sync/tas.go
// Verdict: two threads inside

package sync

import "turnstile/arch/amd64"

type TASLock struct {
	held amd64.Word
}

func (l *TASLock) Lock(me int) {
	for turns := 0; l.held.TestAndSet() && turns < 5000; turns++ {
		amd64.Pause()
	}
}
func (l *TASLock) Unlock(me int) {
	l.held.Store(0)
}
