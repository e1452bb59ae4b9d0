// Its word is a ticket lock.
//
// Replaces: sync/spinlock.go
// Verdict: ok

package sync

import "turnstile/arch/amd64"

type SpinLock struct {
	line   TicketLock
	wereOn bool
}

func (l *SpinLock) Lock() {
	wereOn := amd64.DisableInterrupts()
	l.line.Lock(0)
	l.wereOn = wereOn
}
func (l *SpinLock) Unlock() {
	wereOn := l.wereOn
	l.line.Unlock(0)
	if wereOn {
		amd64.EnableInterrupts()
	}
}
