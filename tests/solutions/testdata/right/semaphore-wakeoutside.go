// It wakes the waiter after releasing the guard.
//
// Replaces: sync/semaphore.go
// Verdict: ok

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
	if t := s.release(); t != nil {
		sched.Wakeup(t)
	}
}
func (s *Semaphore) Value() int {
	s.guard.Lock()
	defer s.guard.Unlock()
	return s.value
}

func (s *Semaphore) release() *sched.Thread {
	s.guard.Lock()
	defer s.guard.Unlock()
	s.value++
	return s.waiters.Pop()
}
