package sync

import "turnstile/arch/amd64"

// BoundedLock is a test-and-set lock with bounded waiting: of n threads, at most n-1 enter
// while one waits.
type BoundedLock struct {
	held    amd64.Word
	waiting [MaxThreads]amd64.Word
}

// Lock spins until the caller holds the lock.
func (l *BoundedLock) Lock(me int) {
	l.waiting[me].Store(1)
	// Two ways in: find the lock free, or be handed it.
	for l.waiting[me].Load() == 1 && l.held.TestAndSet() {
		amd64.Pause()
	}
	l.waiting[me].Store(0)
}

// Unlock hands the lock to the next waiter in cyclic order, or frees it if nobody waits.
func (l *BoundedLock) Unlock(me int) {
	for next := (me + 1) % MaxThreads; next != me; next = (next + 1) % MaxThreads {
		if l.waiting[next].Load() == 1 {
			// held stays set, so no newcomer can get in ahead.
			l.waiting[next].Store(0)
			return
		}
	}
	l.held.Store(0)
}
