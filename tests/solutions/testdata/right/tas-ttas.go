// It reads until the word looks free, and only then swaps.
//
// Replaces: sync/tas.go
// Verdict: ok
// Says: It is unfair

package sync

import "turnstile/arch/amd64"

type TASLock struct {
	held amd64.Word
}

func (l *TASLock) Lock(me int) {
	for {
		for l.held.Load() != 0 {
			amd64.Pause()
		}
		if l.held.Swap(1) == 0 {
			return
		}
	}
}
func (l *TASLock) Unlock(me int) {
	l.held.Store(0)
}
