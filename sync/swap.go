package sync

import "turnstile/arch/amd64"

// SwapLock is a spinlock on the exchange instruction. It admits one thread at a time,
// in no particular order.
type SwapLock struct {
	held amd64.Word
}

// Lock spins until the caller holds the lock.
func (l *SwapLock) Lock(me int) {
	// There is a single 0, and whoever swaps it out has the key.
	for l.held.Swap(1) != 0 {
		amd64.Pause()
	}
}

// Unlock releases the lock, which the caller holds.
func (l *SwapLock) Unlock(me int) {
	l.held.Store(0)
}
