// Broadcast takes the whole queue, and wakes it outside the guard.
//
// Replaces: sync/cond.go
// Verdict: ok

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
	c.guard.Lock()
	if !c.waiters.Empty() {
		sched.Wakeup(c.waiters.Pop())
	}
	c.guard.Unlock()
}
func (c *Cond) Broadcast() {
	c.guard.Lock()
	all := c.waiters
	c.waiters = sched.Queue{}
	c.guard.Unlock()
	for t := all.Pop(); t != nil; t = all.Pop() {
		sched.Wakeup(t)
	}
}
