// The value has 8 bits.
//
// Replaces: sync/semaphore.go
// Verdict: lost wake-up

package sync

import "turnstile/sched"

type Semaphore struct {
	guard   SpinLock
	value   int8
	waiters sched.Queue
}

func (s *Semaphore) Init(value int) {
	s.value = int8(value)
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
	if s.value <= 0 {
		sched.Wakeup(s.waiters.Pop())
	}
	s.guard.Unlock()
}
func (s *Semaphore) Value() int {
	s.guard.Lock()
	defer s.guard.Unlock()
	return int(s.value)
}
