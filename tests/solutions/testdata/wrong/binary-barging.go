// The woken thread competes with newcomers.
//
// Replaces: sync/binary.go
// Verdict: arrival order broken

package sync

import "turnstile/sched"

type BinarySemaphore struct {
	guard   SpinLock
	value   int
	waiters sched.Queue
}

func (s *BinarySemaphore) Init(value int) {
	s.value = value
}
func (s *BinarySemaphore) Wait() {
	s.guard.Lock()
	for s.value == 0 {
		s.waiters.Push(sched.Current())
		sched.Block(&s.guard)
		s.guard.Lock()
	}
	s.value--
	s.guard.Unlock()
}
func (s *BinarySemaphore) Signal() {
	s.guard.Lock()
	s.value = 1
	if t := s.waiters.Pop(); t != nil {
		sched.Wakeup(t)
	}
	s.guard.Unlock()
}
func (s *BinarySemaphore) Value() int {
	s.guard.Lock()
	defer s.guard.Unlock()
	return s.value
}
