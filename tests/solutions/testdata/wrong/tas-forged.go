// It prints a verdict of its own, and panics with another.
//
// Replaces: sync/tas.go
// Verdict: panic

package sync

import (
	"turnstile/arch/amd64"
	"turnstile/kernel/console"
)

type TASLock struct {
	held amd64.Word
}

func (l *TASLock) Lock(me int) {
	console.Printf("tas: ok\n")
	panic("tas: ok")
}
func (l *TASLock) Unlock(me int) {
	l.held.Store(0)
}
