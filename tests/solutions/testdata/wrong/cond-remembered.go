// A Signal that finds nobody is remembered.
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
	c.sleep.Signal()
}

func (c *Cond) Broadcast() {
	c.guard.Lock()
	for ; c.waiting > 0; c.waiting-- {
		c.sleep.Signal()
	}
	c.guard.Unlock()
}
