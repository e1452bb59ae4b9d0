// One number, which is capped at 1.
//
// Replaces: sync/binary.go
// Verdict: ok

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
	s.value--
	if s.value >= 0 {
		s.guard.Unlock()
		return
	}
	s.waiters.Push(sched.Current())
	sched.Block(&s.guard)
}
func (s *BinarySemaphore) Signal() {
	s.guard.Lock()
	s.value = min(s.value+1, 1)
	if s.value <= 0 {
		sched.Wakeup(s.waiters.Pop())
	}
	s.guard.Unlock()
}
func (s *BinarySemaphore) Value() int {
	s.guard.Lock()
	defer s.guard.Unlock()
	return s.value
}
