// It releases the guard, and then joins the queue.
//
// Replaces: sync/semaphore.go
// Verdict: lost wake-up

package sync

import "turnstile/sched"

type Semaphore struct {
	guard   SpinLock
	value   int
	waiters sched.Queue
}

func (s *Semaphore) Init(value int) {
	s.value = value
}
func (s *Semaphore) Wait() {
	s.guard.Lock()
	s.value--
	if s.value >= 0 {
		s.guard.Unlock()
		return
	}
	s.guard.Unlock()
	s.waiters.Push(sched.Current())
	sched.Block(nil)
}
func (s *Semaphore) Signal() {
	s.guard.Lock()
	s.value++
	if s.value <= 0 {
		sched.Wakeup(s.waiters.Pop())
	}
	s.guard.Unlock()
}
func (s *Semaphore) Value() int {
	s.guard.Lock()
	defer s.guard.Unlock()
	return s.value
}
