// After 300 turns with no Pause it takes a new ticket.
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
	for turns := 1; l.serving.Load() != ticket; turns++ {
		if turns == 300 {
			ticket = l.next.FetchAndAdd(1)
		}
	}
}
func (l *TicketLock) Unlock(me int) {
	l.serving.Store(l.serving.Load() + 1)
}
