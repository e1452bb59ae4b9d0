// It reads the saved flag, a Word, after it has freed the lock.
//
// Replaces: sync/spinlock.go
// Verdict: interrupts in the wrong state

package sync

import "turnstile/arch/amd64"

type SpinLock struct {
	held   amd64.Word
	wereOn amd64.Word
}

func (l *SpinLock) Lock() {
	wereOn := amd64.DisableInterrupts()
	for l.held.Swap(1) != 0 {
		amd64.Pause()
	}
	l.wereOn.Store(0)
	if wereOn {
		l.wereOn.Store(1)
	}
}
func (l *SpinLock) Unlock() {
	l.held.Store(0)
	if l.wereOn.Load() == 1 {
		amd64.EnableInterrupts()
	}
}
