// The flag is a plain field.
//
// Replaces: sync/tas.go
// Verdict: data race

package sync

import "turnstile/arch/amd64"

type TASLock struct {
	held bool
}

func (l *TASLock) Lock(me int) {
	for l.held {
		amd64.Pause()
	}
	l.held = true
}

func (l *TASLock) Unlock(me int) {
	l.held = false
}
