package wrong

import "turnstile/arch/amd64"

// UnfencedPetersonLock is WRONG on two x86 CPUs, whose loads may pass their earlier stores.
type UnfencedPetersonLock struct {
	wants [2]amd64.Word
	turn  amd64.Word
}

// Lock is Peterson's entry as printed in 1981.
func (l *UnfencedPetersonLock) Lock(me int) {
	other := 1 - me
	l.wants[me].Store(1)
	l.turn.Store(uint32(other))
	for l.wants[other].Load() == 1 && l.turn.Load() == uint32(other) {
		amd64.Pause()
	}
}

// Unlock releases the lock.
func (l *UnfencedPetersonLock) Unlock(me int) {
	l.wants[me].Store(0)
}
