// It is made of a TASLock, and unlocks by defer.
//
// Replaces: sync/spinlock.go
// Verdict: ok

package sync

import "turnstile/arch/amd64"

type SpinLock struct {
	word   TASLock
	wereOn bool
}

func (l *SpinLock) Lock() {
	wereOn := amd64.DisableInterrupts()
	l.word.Lock(0)
	l.wereOn = wereOn
}

func (l *SpinLock) Unlock() {
	if l.wereOn {
		defer amd64.EnableInterrupts()
	}
	defer l.word.Unlock(0)
}
