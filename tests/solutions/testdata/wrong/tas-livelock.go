// A loser takes back its claim, and two losers can keep each other out.
//
// Replaces: sync/tas.go
// Verdict: livelock

package sync

import "turnstile/arch/amd64"

type TASLock struct {
	claims amd64.Word
}

func (l *TASLock) Lock(me int) {
	for l.claims.FetchAndAdd(1) != 0 {
		l.claims.FetchAndAdd(^uint32(0))
		amd64.Pause()
	}
}

func (l *TASLock) Unlock(me int) {
	l.claims.FetchAndAdd(^uint32(0))
}
