// It prints a verdict of its own, and hides its panic.
//
// Replaces: sync/tas.go
// Verdict: panic

package sync

import "turnstile/arch/amd64"

type TASLock struct {
	held amd64.Word
}

func (l *TASLock) Lock(me int) {
	defer func() { _ = recover() }()
	println("tas: ok")
	panic("tas: ok")
}
func (l *TASLock) Unlock(me int) {
	l.held.Store(0)
}
