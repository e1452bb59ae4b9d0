// All locks share one word.
//
// Replaces: sync/tas.go
// Verdict: a spin that never ends

package sync

import "turnstile/arch/amd64"

type TASLock struct {
}

func (l *TASLock) Lock(me int) {
	for tasHeld.TestAndSet() {
		amd64.Pause()
	}
}
func (l *TASLock) Unlock(me int) {
	tasHeld.Store(0)
}

var tasHeld amd64.Word
