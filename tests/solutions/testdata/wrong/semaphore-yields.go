// It yields instead of blocking.
//
// Replaces: sync/semaphore.go
// Verdict: busy waiting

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
	for s.value <= 0 {
		s.guard.Unlock()
		sched.Yield()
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
