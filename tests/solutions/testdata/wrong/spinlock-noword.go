// It only masks interrupts.
//
// Replaces: sync/spinlock.go
// Verdict: two threads inside

package sync

import "turnstile/arch/amd64"

type SpinLock struct {
	held   amd64.Word
	wereOn bool
}

func (l *SpinLock) Lock() {
	wereOn := amd64.DisableInterrupts()

	l.wereOn = wereOn
}
func (l *SpinLock) Unlock() {
	wereOn := l.wereOn
	l.held.Store(0)
	if wereOn {
		amd64.EnableInterrupts()
	}
}
