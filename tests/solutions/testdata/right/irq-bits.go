// It keeps a stack of flags in the bits of a number.
//
// Replaces: sync/irq.go
// Verdict: ok

package sync

import "turnstile/arch/amd64"

type IRQLock struct{ saved uint64 }

func (l *IRQLock) Lock() {
	wereOn := amd64.DisableInterrupts()
	if l.saved <<= 1; wereOn {
		l.saved |= 1
	}
}

func (l *IRQLock) Unlock() {
	wereOn := l.saved&1 == 1
	if l.saved >>= 1; wereOn {
		amd64.EnableInterrupts()
	}
}
