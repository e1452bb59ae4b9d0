// It saves the flag in the lock before it holds it.
//
// Replaces: sync/spinlock.go
// Verdict: data race

package sync

import "turnstile/arch/amd64"

type SpinLock struct {
	held   amd64.Word
	wereOn bool
}

func (l *SpinLock) Lock() {
	l.wereOn = amd64.DisableInterrupts()
	for l.held.Swap(1) != 0 {
		amd64.Pause()
	}
}
func (l *SpinLock) Unlock() {
	wereOn := l.wereOn
	l.held.Store(0)
	if wereOn {
		amd64.EnableInterrupts()
	}
}
