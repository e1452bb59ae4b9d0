package sync

import "turnstile/arch/amd64"

// PetersonLock is a lock for two threads, 0 and 1, that needs no atomic instruction
// (Peterson, 1981). The other thread enters at most once while one waits.
type PetersonLock struct {
	wants [2]amd64.Word
	turn  amd64.Word // who goes first when both want in
}

// Lock spins until the caller holds the lock.
func (l *PetersonLock) Lock(me int) {
	other := 1 - me
	l.wants[me].Store(1)
	l.turn.Store(uint32(other))
	// x86 lets a load pass earlier stores. Without the fence both threads could read
	// "not wanted" while their own flags still sat in their store buffers.
	amd64.Fence()
	for l.wants[other].Load() == 1 && l.turn.Load() == uint32(other) {
		amd64.Pause()
	}
}

// Unlock releases the lock, which the caller holds.
func (l *PetersonLock) Unlock(me int) {
	l.wants[me].Store(0)
}
