// It lets interrupts in while it spins, whatever the caller had.
//
// Replaces: sync/spinlock.go
// Verdict: interrupts in the wrong state

package sync

import "turnstile/arch/amd64"

type SpinLock struct {
	held   amd64.Word
	wereOn bool
}

func (l *SpinLock) Lock() {
	wereOn := amd64.DisableInterrupts()
	for l.held.Swap(1) != 0 {
		amd64.EnableInterrupts()
		amd64.Pause()
		amd64.DisableInterrupts()
	}
	l.wereOn = wereOn
}
func (l *SpinLock) Unlock() {
	wereOn := l.wereOn
	l.held.Store(0)
	if wereOn {
		amd64.EnableInterrupts()
	}
}
