// Signal pops the queue after it has released the guard.
//
// Replaces: sync/semaphore.go
// Verdict: data race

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
	s.waiters.Push(sched.Current())
	sched.Block(&s.guard)
}
func (s *Semaphore) Signal() {
	s.guard.Lock()
	s.value++
	wake := s.value <= 0
	s.guard.Unlock()
	if wake {
		sched.Wakeup(s.waiters.Pop())
	}
}
func (s *Semaphore) Value() int {
	s.guard.Lock()
	defer s.guard.Unlock()
	return s.value
}
