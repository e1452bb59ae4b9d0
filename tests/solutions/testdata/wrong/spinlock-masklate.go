// It takes the word first and masks interrupts after.
//
// Replaces: sync/spinlock.go
// Verdict: deadlock
// Says: handler

package sync

import "turnstile/arch/amd64"

type SpinLock struct {
	held   amd64.Word
	wereOn bool
}

func (l *SpinLock) Lock() {
	for l.held.Swap(1) != 0 {
		amd64.Pause()
	}
	l.wereOn = amd64.DisableInterrupts()
}
func (l *SpinLock) Unlock() {
	wereOn := l.wereOn
	l.held.Store(0)
	if wereOn {
		amd64.EnableInterrupts()
	}
}
