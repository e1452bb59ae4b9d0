// The fence comes before the store to turn.
//
// Replaces: sync/peterson.go
// Verdict: two threads inside
// Right on: sc

package sync

import "turnstile/arch/amd64"

type PetersonLock struct {
	wants [2]amd64.Word
	turn  amd64.Word
}

func (l *PetersonLock) Lock(me int) {
	other := 1 - me
	l.wants[me].Store(1)
	amd64.Fence()
	l.turn.Store(uint32(other))
	for l.wants[other].Load() == 1 && l.turn.Load() == uint32(other) {
		amd64.Pause()
	}
}
func (l *PetersonLock) Unlock(me int) {
	l.wants[me].Store(0)
}
