// It counts before it masks.
//
// Replaces: sync/irq.go
// Verdict: data race

package sync

import "turnstile/arch/amd64"

type IRQLock struct {
	depth  int
	wereOn bool
}

func (l *IRQLock) Lock() {
	l.depth++
	if wereOn := amd64.DisableInterrupts(); l.depth == 1 {
		l.wereOn = wereOn
	}
}
func (l *IRQLock) Unlock() {
	l.depth--
	if l.depth == 0 && l.wereOn {
		amd64.EnableInterrupts()
	}
}
