// A load and then a store stand in for the one instruction.
//
// Replaces: sync/tas.go
// Verdict: two threads inside

package sync

import "turnstile/arch/amd64"

type TASLock struct {
	held amd64.Word
}

func (l *TASLock) Lock(me int) {
	for l.held.Load() != 0 {
		amd64.Pause()
	}
	l.held.Store(1)
}
func (l *TASLock) Unlock(me int) {
	l.held.Store(0)
}
