// Lock calls itself to retry, so a long wait overflows the stack.
//
// Replaces: sync/tas.go
// Verdict: panic
// Says: stack overflow

package sync

import "turnstile/arch/amd64"

type TASLock struct {
	held amd64.Word
}

func (l *TASLock) Lock(me int) {
	if l.held.TestAndSet() {
		l.Lock(me)
	}
}
func (l *TASLock) Unlock(me int) {
	l.held.Store(0)
}
