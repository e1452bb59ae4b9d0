// It remembers where the largest number was, and reads it again.
//
// Replaces: sync/bakery.go
// Verdict: two threads inside

package sync

import "turnstile/arch/amd64"

type BakeryLock struct {
	choosing [MaxThreads]amd64.Word
	number   [MaxThreads]amd64.Word
}

func (l *BakeryLock) Lock(me int) {
	l.choosing[me].Store(1)
	amd64.Fence()
	top := me
	for other := range MaxThreads {
		if l.number[top].Load() < l.number[other].Load() {
			top = other
		}
	}
	mine := l.number[top].Load() + 1
	l.number[me].Store(mine)
	l.choosing[me].Store(0)
	amd64.Fence()

	for other := range MaxThreads {
		for l.choosing[other].Load() != 0 {
			amd64.Pause()
		}
		for l.isAhead(other, me, mine) {
			amd64.Pause()
		}
	}
}
func (l *BakeryLock) isAhead(other, me int, mine uint32) bool {
	theirs := l.number[other].Load()
	return theirs != 0 && (theirs < mine || theirs == mine && other < me)
}
func (l *BakeryLock) Unlock(me int) {
	l.number[me].Store(0)
}
