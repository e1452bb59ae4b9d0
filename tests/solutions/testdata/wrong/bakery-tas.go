// A plain test-and-set lock.
//
// Replaces: sync/bakery.go
// Verdict: bypass above the bound

package sync

import "turnstile/arch/amd64"

type BakeryLock struct {
	held amd64.Word
}

func (l *BakeryLock) Lock(me int) {
	for l.held.TestAndSet() {
		amd64.Pause()
	}
}
func (l *BakeryLock) Unlock(me int) {
	l.held.Store(0)
}
