// Unlock looks only at the next four indexes.
//
// Replaces: sync/bounded.go
// Verdict: bypass above the bound

package sync

import "turnstile/arch/amd64"

type BoundedLock struct {
	held    amd64.Word
	waiting [MaxThreads]amd64.Word
}

func (l *BoundedLock) Lock(me int) {
	l.waiting[me].Store(1)
	for l.waiting[me].Load() == 1 && l.held.TestAndSet() {
		amd64.Pause()
	}
	l.waiting[me].Store(0)
}
func (l *BoundedLock) Unlock(me int) {
	for next := (me + 1) % MaxThreads; next != (me+5)%MaxThreads; next = (next + 1) % MaxThreads {
		if l.waiting[next].Load() == 1 {
			l.waiting[next].Store(0)
			return
		}
	}
	l.held.Store(0)
}
