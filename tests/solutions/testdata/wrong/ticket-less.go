// It compares with <, which fails when the counters wrap.
//
// Replaces: sync/ticket.go
// Verdict: two threads inside
// Says: 2^32

package sync

import "turnstile/arch/amd64"

type TicketLock struct {
	next    amd64.Word
	serving amd64.Word
}

func (l *TicketLock) Lock(me int) {
	ticket := l.next.FetchAndAdd(1)
	for l.serving.Load() < ticket {
		amd64.Pause()
	}
}
func (l *TicketLock) Unlock(me int) {
	l.serving.Store(l.serving.Load() + 1)
}
