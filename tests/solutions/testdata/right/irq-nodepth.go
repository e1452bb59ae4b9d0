// It keeps one flag and no depth, which is enough for different locks to nest.
//
// Replaces: sync/irq.go
// Verdict: ok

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
