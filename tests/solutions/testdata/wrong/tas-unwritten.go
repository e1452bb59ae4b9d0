// The starter's stub.
//
// Replaces: sync/tas.go
// Verdict: not written yet
// Says: TASLock.Lock is not written yet (lab 1)

package sync

import (
	"turnstile/arch/amd64"
	"turnstile/sched"
)

type TASLock struct {
	held amd64.Word
}

func (l *TASLock) Lock(me int) {
	sched.Unwritten("TASLock.Lock", 1)
}
func (l *TASLock) Unlock(me int) {
	l.held.Store(0)
}
