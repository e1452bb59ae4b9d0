// The receiver is a copy of the lock.
//
// Replaces: sync/tas.go
// Verdict: two threads inside

package sync

import "turnstile/arch/amd64"

type TASLock struct {
	held amd64.Word
}

func (l TASLock) Lock(me int) {
	for l.held.TestAndSet() {
		amd64.Pause()
	}
}
func (l TASLock) Unlock(me int) {
	l.held.Store(0)
}
