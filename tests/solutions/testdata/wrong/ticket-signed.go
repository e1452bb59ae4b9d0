// It compares as signed numbers, which fails half-way round.
//
// Replaces: sync/ticket.go
// Verdict: two threads inside
// Says: 2^31

package sync

import "turnstile/arch/amd64"

type TicketLock struct {
	next    amd64.Word
	serving amd64.Word
}

func (l *TicketLock) Lock(me int) {
	ticket := l.next.FetchAndAdd(1)
	for int32(l.serving.Load()) < int32(ticket) {
		amd64.Pause()
	}
}
func (l *TicketLock) Unlock(me int) {
	l.serving.Store(l.serving.Load() + 1)
}
