// Strict alternation.
//
// Replaces: sync/peterson.go
// Verdict: a spin that never ends

package sync

import "turnstile/arch/amd64"

type PetersonLock struct {
	turn amd64.Word
}

func (l *PetersonLock) Lock(me int) {
	for l.turn.Load() != uint32(me) {
		amd64.Pause()
	}
}

func (l *PetersonLock) Unlock(me int) {
	l.turn.Store(uint32(1 - me))
}
