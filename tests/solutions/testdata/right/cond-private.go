// Each waiter has a semaphore of its own.
//
// Replaces: sync/cond.go
// Verdict: ok

package sync

import "turnstile/sched"

type Cond struct {
	guard       SpinLock
	first, last *condWaiter
}

type condWaiter struct {
	sleep Semaphore
	next  *condWaiter
}

var condWaiters [sched.MaxThreads]condWaiter

func (c *Cond) Wait(m *Mutex) {
	me := &condWaiters[sched.Current().ID()]
	me.sleep.Init(0)
	me.next = nil
	c.guard.Lock()
	if c.first == nil {
		c.first = me
	} else {
		c.last.next = me
	}
	c.last = me
	c.guard.Unlock()
	m.Unlock()
	defer m.Lock()
	me.sleep.Wait()
}

func (c *Cond) Signal()    { c.wake(false) }
func (c *Cond) Broadcast() { c.wake(true) }

func (c *Cond) wake(all bool) {
	c.guard.Lock()
	defer c.guard.Unlock()
	for more := true; more && c.first != nil; more = all {
		waiter := c.first
		c.first = waiter.next
		waiter.sleep.Signal()
	}
}
