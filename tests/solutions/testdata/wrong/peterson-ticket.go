// A ticket lock.
//
// Replaces: sync/peterson.go
// Verdict: built from the wrong parts

package sync

import "turnstile/arch/amd64"

type PetersonLock struct {
	next    amd64.Word
	serving amd64.Word
}

func (l *PetersonLock) Lock(me int) {
	ticket := l.next.FetchAndAdd(1)
	for l.serving.Load() != ticket {
		amd64.Pause()
	}
}
func (l *PetersonLock) Unlock(me int) {
	l.serving.Store(l.serving.Load() + 1)
}
