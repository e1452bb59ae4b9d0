// The textbook's form, with a key.
//
// Replaces: sync/bounded.go
// Verdict: ok

package sync

import "turnstile/arch/amd64"

type BoundedLock struct {
	lock    amd64.Word
	waiting [MaxThreads]amd64.Word
}

func (l *BoundedLock) Lock(me int) {
	l.waiting[me].Swap(1)
	key := true
	for l.waiting[me].Load() == 1 && key {
		if key = l.lock.TestAndSet(); key {
			amd64.Pause()
		}
	}
	l.waiting[me].Swap(0)
}

func (l *BoundedLock) Unlock(me int) {
	j := (me + 1) % MaxThreads
	for j != me && l.waiting[j].Load() == 0 {
		j = (j + 1) % MaxThreads
	}
	if j == me {
		l.lock.Store(0)
	} else {
		l.waiting[j].Store(0)
	}
}
