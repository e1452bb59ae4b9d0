// An inner Lock of the same lock overwrites the saved flag.
//
// Replaces: sync/irq.go
// Verdict: interrupts in the wrong state

package sync

import "turnstile/arch/amd64"

type IRQLock struct {
	depth  int
	wereOn bool
}

func (l *IRQLock) Lock() {
	l.wereOn = amd64.DisableInterrupts()
}
func (l *IRQLock) Unlock() {
	if l.wereOn {
		amd64.EnableInterrupts()
	}
}
