// Each waiter spins on a slot of its own (Anderson, 1990).
//
// Replaces: sync/ticket.go
// Verdict: ok

package sync

import "turnstile/arch/amd64"

type TicketLock struct {
	next amd64.Word
	turn [MaxThreads]amd64.Word
	mine [MaxThreads]uint32
}

func (l *TicketLock) Lock(me int) {
	ticket := l.next.FetchAndAdd(1)
	for l.turn[ticket%MaxThreads].Load() != ticket {
		amd64.Pause()
	}
	l.mine[me] = ticket
}

func (l *TicketLock) Unlock(me int) {
	next := l.mine[me] + 1
	l.turn[next%MaxThreads].Store(next)
}
