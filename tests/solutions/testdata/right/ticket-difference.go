// It compares by difference, and backs off in proportion.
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
	for {
		ahead := int32(ticket - l.serving.Load())
		if ahead <= 0 {
			return
		}
		for range ahead {
			amd64.Pause()
		}
	}
}
func (l *TicketLock) Unlock(me int) {
	l.serving.FetchAndAdd(1)
}
