// Its back-off is a struct with a method.
//
// Replaces: sync/cas.go
// Verdict: ok

package sync

import "turnstile/arch/amd64"

type CASLock struct {
	held amd64.Word
}

func (l *CASLock) Lock(me int) {
	var b casBackoff
	for !l.held.CompareAndSwap(0, 1) {
		b.wait()
	}
}
func (l *CASLock) Unlock(me int) {
	l.held.Store(0)
}

type casBackoff struct{ turns int }

func (b *casBackoff) wait() {
	b.turns++
	for range min(b.turns, 16) {
		amd64.Pause()
	}
}
