// Unlock always turns interrupts on.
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
	wereOn := amd64.DisableInterrupts()
	if l.depth == 0 {
		l.wereOn = wereOn
	}
	l.depth++
}
func (l *IRQLock) Unlock() {
	amd64.EnableInterrupts()
}
