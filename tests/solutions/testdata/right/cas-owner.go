// The word holds the owner, and Unlock checks it.
//
// Replaces: sync/cas.go
// Verdict: ok

package sync

import "turnstile/arch/amd64"

type CASLock struct {
	owner amd64.Word
}

func (l *CASLock) Lock(me int) {
retry:
	if !l.owner.CompareAndSwap(0, uint32(me)+1) {
		amd64.Pause()
		goto retry
	}
}

func (l *CASLock) Unlock(me int) {
	if !l.owner.CompareAndSwap(uint32(me)+1, 0) {
		panic("not the owner")
	}
}
