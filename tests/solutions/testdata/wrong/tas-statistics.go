// It counts its spins in a plain field.
//
// Replaces: sync/tas.go
// Verdict: data race

package sync

import "turnstile/arch/amd64"

type TASLock struct {
	held  amd64.Word
	spins int
}

func (l *TASLock) Lock(me int) {
	for l.held.TestAndSet() {
		l.spins++
		amd64.Pause()
	}
}

func (l *TASLock) Unlock(me int) {
	l.held.Store(0)
}
