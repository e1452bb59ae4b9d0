package sync

import "turnstile/arch/amd64"

// CASLock is a spinlock on compare-and-swap. It admits one thread at a time,
// in no particular order.
type CASLock struct {
	held amd64.Word
}

// Lock spins until the caller holds the lock.
func (l *CASLock) Lock(me int) {
	for !l.held.CompareAndSwap(0, 1) {
		amd64.Pause()
	}
}

// Unlock releases the lock, which the caller holds.
func (l *CASLock) Unlock(me int) {
	l.held.Store(0)
}
