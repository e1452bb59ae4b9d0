package sync

import "turnstile/sched"

// Cond is a condition variable with Mesa semantics: a woken thread must test its condition
// again. A Signal that finds nobody waiting is not remembered.
type Cond struct {
	guard   SpinLock // guards waiters
	waiters sched.Queue
}

// Wait releases m, which the caller owns, and sleeps, as one step. It owns m again when it
// returns. An interrupt handler must not call it.
func (c *Cond) Wait(m *Mutex) {
	c.guard.Lock()
	// The guard is taken before m is released, so whoever gets m next finds this thread queued.
	c.waiters.Push(sched.Current())
	m.Unlock()
	sched.Block(&c.guard)
	m.Lock()
}

// Signal wakes one waiter, if there is any. The caller need not own the mutex.
func (c *Cond) Signal() {
	c.guard.Lock()
	if !c.waiters.Empty() {
		sched.Wakeup(c.waiters.Pop())
	}
	c.guard.Unlock()
}

// Broadcast wakes every waiter. The caller need not own the mutex.
func (c *Cond) Broadcast() {
	c.guard.Lock()
	for !c.waiters.Empty() {
		sched.Wakeup(c.waiters.Pop())
	}
	c.guard.Unlock()
}
