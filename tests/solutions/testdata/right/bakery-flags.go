// Flags and labels that are never cleared, in one array of structs.
//
// Replaces: sync/bakery.go
// Verdict: ok

package sync

import "turnstile/arch/amd64"

type BakeryLock struct {
	customers [MaxThreads]struct{ wants, label amd64.Word }
}

func (l *BakeryLock) Lock(me int) {
	self := &l.customers[me]
	self.wants.Swap(1)
	var mine uint32
	for i := range l.customers {
		mine = max(mine, l.customers[i].label.Load()+1)
	}
	self.label.Swap(mine)
	for i := range l.customers {
		for c := &l.customers[i]; i != me && c.wants.Load() == 1; amd64.Pause() {
			if theirs := c.label.Load(); theirs > mine || theirs == mine && i > me {
				break
			}
		}
	}
}

func (l *BakeryLock) Unlock(me int) {
	l.customers[me].wants.Store(0)
}
