package sync

import "turnstile/arch/amd64"

// IRQLock excludes by turning interrupts off, so that nothing else runs on this CPU.
// It does nothing about other CPUs. Different IRQLocks nest and are released in reverse order.
type IRQLock struct {
	depth  int  // Locks not yet matched by an Unlock, so that even one IRQLock nests
	wereOn bool // what the outermost Lock found
}

// Lock turns interrupts off. It never waits.
func (l *IRQLock) Lock() {
	wereOn := amd64.DisableInterrupts()
	if l.depth == 0 {
		l.wereOn = wereOn
	}
	l.depth++
}

// Unlock leaves interrupts as the matching Lock found them.
func (l *IRQLock) Unlock() {
	l.depth--
	if l.depth == 0 && l.wereOn {
		amd64.EnableInterrupts()
	}
}
