// All condition variables share one queue.
//
// Replaces: sync/cond.go
// Verdict: did not wait

package sync

import "turnstile/sched"

type Cond struct {
}

func (c *Cond) Wait(m *Mutex) {
	condGuard.Lock()
	condWaiters.Push(sched.Current())
	m.Unlock()
	sched.Block(&condGuard)
	m.Lock()
}
func (c *Cond) Signal() {
	condGuard.Lock()
	if !condWaiters.Empty() {
		sched.Wakeup(condWaiters.Pop())
	}
	condGuard.Unlock()
}
func (c *Cond) Broadcast() {
	condGuard.Lock()
	for !condWaiters.Empty() {
		sched.Wakeup(condWaiters.Pop())
	}
	condGuard.Unlock()
}

var (
	condGuard   SpinLock
	condWaiters sched.Queue
)
