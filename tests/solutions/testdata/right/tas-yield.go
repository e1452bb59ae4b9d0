// It counts its turns, and yields now and then.
//
// Replaces: sync/tas.go
// Verdict: ok
// Says: counts its turns

package sync

import (
	"turnstile/arch/amd64"
	"turnstile/sched"
)

type TASLock struct {
	held amd64.Word
}

func (l *TASLock) Lock(me int) {
	for turns := 1; l.held.TestAndSet(); turns++ {
		amd64.Pause()
		if turns%64 == 0 {
			sched.Yield()
		}
	}
}
func (l *TASLock) Unlock(me int) {
	l.held.Store(0)
}
