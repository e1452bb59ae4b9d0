// It counts its spins in a Word.
//
// Replaces: sync/tas.go
// Verdict: ok
// Says: counts its turns

package sync

import "turnstile/arch/amd64"

type TASLock struct {
	held, spins amd64.Word
}

func (l *TASLock) Lock(me int) {
	for l.held.TestAndSet() {
		l.spins.FetchAndAdd(1)
		amd64.Pause()
	}
}

func (l *TASLock) Unlock(me int) {
	l.held.Store(0)
}
