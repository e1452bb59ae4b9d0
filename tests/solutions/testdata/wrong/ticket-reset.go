// Unlock resets both counters.
//
// Replaces: sync/ticket.go
// Verdict: a spin that never ends

package sync

import "turnstile/arch/amd64"

type TicketLock struct {
	next    amd64.Word
	serving amd64.Word
}

func (l *TicketLock) Lock(me int) {
	ticket := l.next.FetchAndAdd(1)
	for l.serving.Load() != ticket {
		amd64.Pause()
	}
}
func (l *TicketLock) Unlock(me int) {
	l.next.Store(0)
	l.serving.Store(0)
}
