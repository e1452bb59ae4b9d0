// Tickets have 16 bits, and the holder's is kept in a plain field.
//
// Replaces: sync/ticket.go
// Verdict: ok

package sync

import "turnstile/arch/amd64"

type TicketLock struct {
	next, serving amd64.Word
	mine          uint16
}

func (l *TicketLock) Lock(me int) {
	ticket := uint16(l.next.FetchAndAdd(1))
	for uint16(l.serving.Load()) != ticket {
		amd64.Pause()
	}
	l.mine = ticket
}

func (l *TicketLock) Unlock(me int) {
	l.serving.Store(uint32(l.mine + 1))
}
