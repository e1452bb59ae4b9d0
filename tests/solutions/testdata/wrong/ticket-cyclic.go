// A bounded-waiting lock, which serves in cyclic order instead.
//
// Replaces: sync/ticket.go
// Verdict: arrival order broken

package sync

import "turnstile/arch/amd64"

type TicketLock struct {
	held    amd64.Word
	waiting [MaxThreads]amd64.Word
}

func (l *TicketLock) Lock(me int) {
	l.waiting[me].Store(1)
	for l.waiting[me].Load() == 1 && l.held.TestAndSet() {
		amd64.Pause()
	}
	l.waiting[me].Store(0)
}
func (l *TicketLock) Unlock(me int) {
	for next := (me + 1) % MaxThreads; next != me; next = (next + 1) % MaxThreads {
		if l.waiting[next].Load() == 1 {
			l.waiting[next].Store(0)
			return
		}
	}
	l.held.Store(0)
}
