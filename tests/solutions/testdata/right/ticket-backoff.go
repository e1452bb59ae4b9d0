// It backs off exponentially, up to 1024.
//
// Replaces: sync/ticket.go
// Verdict: ok

package sync

import "turnstile/arch/amd64"

type TicketLock struct {
	next    amd64.Word
	serving amd64.Word
}

func (l *TicketLock) Lock(me int) {
	ticket := l.next.FetchAndAdd(1)
	for delay := 1; l.serving.Load() != ticket; delay = min(2*delay, 1024) {
		for range delay {
			amd64.Pause()
		}
	}
}
func (l *TicketLock) Unlock(me int) {
	l.serving.Store(l.serving.Load() + 1)
}
