// All waiters share one semaphore, so a newcomer can take another's signal.
//
// Replaces: sync/cond.go
// Verdict: did not wait

package sync

type Cond struct {
	guard   SpinLock
	waiting int
	sleep   Semaphore
}

func (c *Cond) Wait(m *Mutex) {
	c.guard.Lock()
	c.waiting++
	c.guard.Unlock()
	m.Unlock()
	c.sleep.Wait()
	m.Lock()
}

func (c *Cond) Signal() {
	c.guard.Lock()
	if c.waiting > 0 {
		c.waiting--
		c.sleep.Signal()
	}
	c.guard.Unlock()
}

func (c *Cond) Broadcast() {
	c.guard.Lock()
	for ; c.waiting > 0; c.waiting-- {
		c.sleep.Signal()
	}
	c.guard.Unlock()
}
