package sync

import "turnstile/arch/amd64"

// TASLock is a spinlock on the test-and-set instruction. It admits one thread at a time,
// in no particular order.
type TASLock struct {
	held amd64.Word
}

// Lock spins until the caller holds the lock.
func (l *TASLock) Lock(me int) {
	// Testing and setting are one instruction, so only one thread can find the bit clear.
	for l.held.TestAndSet() {
		amd64.Pause()
	}
}

// Unlock releases the lock, which the caller holds.
func (l *TASLock) Unlock(me int) {
	// No fence: x86 makes the critical section's stores visible before this one.
	l.held.Store(0)
}
