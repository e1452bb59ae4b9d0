package sync

import "turnstile/arch/amd64"

// TicketLock is a spinlock on fetch-and-add. It admits threads in arrival order, and stays
// right when its counters wrap around.
type TicketLock struct {
	next    amd64.Word // the ticket that the next arrival draws
	serving amd64.Word // the ticket that may enter
}

// Lock spins until the caller holds the lock.
func (l *TicketLock) Lock(me int) {
	ticket := l.next.FetchAndAdd(1)
	// Not "<": after the wrap, a later ticket is a smaller number.
	for l.serving.Load() != ticket {
		amd64.Pause()
	}
}

// Unlock releases the lock, which the caller holds.
func (l *TicketLock) Unlock(me int) {
	// Only the holder writes serving, so this need not be one instruction.
	l.serving.Store(l.serving.Load() + 1)
}
