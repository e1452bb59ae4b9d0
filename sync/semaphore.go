package sync

import "turnstile/sched"

// Semaphore is a counting semaphore whose waiters sleep (Dijkstra, 1965).
type Semaphore struct {
	guard   SpinLock // guards the fields below
	value   int      // units left or, if negative, how many threads wait
	waiters sched.Queue
}

// Init sets the number of units, 0 or more, before any thread uses s.
func (s *Semaphore) Init(value int) {
	s.value = value
}

// Wait takes one unit, sleeping until there is one. Waiters are served in arrival order.
// It may sleep, so an interrupt handler must not call it.
func (s *Semaphore) Wait() {
	s.guard.Lock()
	s.value--
	if s.value >= 0 {
		s.guard.Unlock()
		return
	}
	s.waiters.Push(sched.Current())
	// Block releases the guard only once this thread counts as asleep,
	// so a Signal on another CPU cannot slip in between and be lost.
	sched.Block(&s.guard)
}

// Signal gives one unit back. If threads wait, it belongs to the one that has waited longest.
// It never sleeps, so an interrupt handler may call it.
func (s *Semaphore) Signal() {
	s.guard.Lock()
	s.value++
	if s.value <= 0 {
		sched.Wakeup(s.waiters.Pop())
	}
	s.guard.Unlock()
}

// Value is the number of units left, or -k while k threads wait.
func (s *Semaphore) Value() int {
	s.guard.Lock()
	defer s.guard.Unlock()
	return s.value
}
