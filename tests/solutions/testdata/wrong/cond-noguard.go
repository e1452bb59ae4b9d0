// It trusts the mutex to guard the queue.
//
// Replaces: sync/cond.go
// Verdict: data race

package sync

import "turnstile/sched"

type Cond struct{ waiters sched.Queue }

func (c *Cond) Wait(m *Mutex) {
	c.waiters.Push(sched.Current())
	sched.Block(m)
	m.Lock()
}

func (c *Cond) Signal() {
	if t := c.waiters.Pop(); t != nil {
		sched.Wakeup(t)
	}
}

func (c *Cond) Broadcast() {
	for !c.waiters.Empty() {
		c.Signal()
	}
}
