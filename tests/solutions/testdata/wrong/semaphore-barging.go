// The woken thread competes with newcomers.
//
// Replaces: sync/semaphore.go
// Verdict: arrival order broken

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
	for s.value == 0 {
		s.waiters.Push(sched.Current())
		sched.Block(&s.guard)
		s.guard.Lock()
	}
	s.value--
	s.guard.Unlock()
}
func (s *Semaphore) Signal() {
	s.guard.Lock()
	s.value++
	if t := s.waiters.Pop(); t != nil {
		sched.Wakeup(t)
	}
	s.guard.Unlock()
}
func (s *Semaphore) Value() int {
	s.guard.Lock()
	defer s.guard.Unlock()
	return s.value
}
