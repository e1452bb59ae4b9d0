// Signal wakes them all.
//
// Replaces: sync/cond.go
// Verdict: did not wait

package sync

import "turnstile/sched"

type Cond struct {
	guard   SpinLock
	waiters sched.Queue
}

func (c *Cond) Wait(m *Mutex) {
	c.guard.Lock()
	c.waiters.Push(sched.Current())
	m.Unlock()
	sched.Block(&c.guard)
	m.Lock()
}
func (c *Cond) Signal() {
	c.Broadcast()
}
func (c *Cond) Broadcast() {
	c.guard.Lock()
	for !c.waiters.Empty() {
		sched.Wakeup(c.waiters.Pop())
	}
	c.guard.Unlock()
}
