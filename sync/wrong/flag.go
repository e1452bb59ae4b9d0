// Package wrong holds the algorithms that lectures show in order to warn of them.
package wrong

import "turnstile/arch/amd64"

// FlagLock is WRONG: two threads that both raise their flags wait for each other for ever.
type FlagLock struct {
	wants [2]amd64.Word
}

// Lock raises the caller's flag and waits for the other's to fall.
func (l *FlagLock) Lock(me int) {
	l.wants[me].Swap(1)
	for l.wants[1-me].Load() == 1 {
		amd64.Pause()
	}
}

// Unlock lowers the caller's flag.
func (l *FlagLock) Unlock(me int) {
	l.wants[me].Store(0)
}
