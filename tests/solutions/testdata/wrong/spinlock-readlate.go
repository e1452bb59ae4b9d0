// It reads the saved flag after it has freed the word.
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
	wereOn := amd64.DisableInterrupts()
	for l.held.Swap(1) != 0 {
		amd64.Pause()
	}
	l.wereOn = wereOn
}
func (l *SpinLock) Unlock() {
	l.held.Store(0)
	if l.wereOn {
		amd64.EnableInterrupts()
	}
}
