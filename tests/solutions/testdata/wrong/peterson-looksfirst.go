// Flags only, and it looks at the other's before raising its own.
//
// Replaces: sync/peterson.go
// Verdict: two threads inside

package sync

import "turnstile/arch/amd64"

type PetersonLock struct {
	wants [2]amd64.Word
	turn  amd64.Word
}

func (l *PetersonLock) Lock(me int) {
	for l.wants[1-me].Load() == 1 {
		amd64.Pause()
	}
	l.wants[me].Swap(1)
}
func (l *PetersonLock) Unlock(me int) {
	l.wants[me].Store(0)
}
