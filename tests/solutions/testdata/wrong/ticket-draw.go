// The ticket is drawn by a load and a store.
//
// Replaces: sync/ticket.go
// Verdict: two threads inside

package sync

import "turnstile/arch/amd64"

type TicketLock struct {
	next    amd64.Word
	serving amd64.Word
}

func (l *TicketLock) Lock(me int) {
	ticket := l.next.Load()
	l.next.Store(ticket + 1)
	amd64.Fence()
	for l.serving.Load() != ticket {
		amd64.Pause()
	}
}
func (l *TicketLock) Unlock(me int) {
	l.serving.Store(l.serving.Load() + 1)
}
