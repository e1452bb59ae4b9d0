// A plain test-and-set lock.
//
// Replaces: sync/bounded.go
// Verdict: bypass above the bound

package sync

import "turnstile/arch/amd64"

type BoundedLock struct {
	held amd64.Word
}

func (l *BoundedLock) Lock(me int) {
	for l.held.TestAndSet() {
		amd64.Pause()
	}
}
func (l *BoundedLock) Unlock(me int) {
	l.held.Store(0)
}
