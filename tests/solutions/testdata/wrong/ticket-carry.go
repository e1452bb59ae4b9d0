// Both counters share a word, and serving carries into next when it wraps.
//
// Replaces: sync/ticket.go
// Verdict: a spin that never ends
// Says: wrap

package sync

import "turnstile/arch/amd64"

type TicketLock struct {
	both amd64.Word
}

func (l *TicketLock) Lock(me int) {
	ticket := uint16(l.both.FetchAndAdd(1<<16) >> 16)
	for uint16(l.both.Load()) != ticket {
		amd64.Pause()
	}
}

func (l *TicketLock) Unlock(me int) {
	l.both.FetchAndAdd(1)
}
