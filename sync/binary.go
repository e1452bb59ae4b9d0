package sync

import "turnstile/sched"

// BinarySemaphore is a sleeping semaphore that holds 0 or 1, never more. It has no owner:
// one thread may Wait and another Signal.
type BinarySemaphore struct {
	guard   SpinLock // guards the fields below
	open    bool     // the value is 1; then nobody waits
	waiters sched.Queue
}

// Init sets the value, 0 or 1, before any thread uses s.
func (s *BinarySemaphore) Init(value int) {
	s.open = value > 0
}

// Wait takes the unit, sleeping until it is there. Waiters are served in arrival order.
// It may sleep, so an interrupt handler must not call it.
func (s *BinarySemaphore) Wait() {
	s.guard.Lock()
	if s.open {
		s.open = false
		s.guard.Unlock()
		return
	}
	s.waiters.Push(sched.Current())
	sched.Block(&s.guard)
}

// Signal gives the unit to the longest waiter or, if nobody waits, sets the value to 1.
// It never sleeps, so an interrupt handler may call it.
func (s *BinarySemaphore) Signal() {
	s.guard.Lock()
	if s.waiters.Empty() {
		s.open = true
	} else {
		sched.Wakeup(s.waiters.Pop())
	}
	s.guard.Unlock()
}
