// It spins and never blocks.
//
// Replaces: sync/semaphore.go
// Verdict: busy waiting

package sync

import (
	"turnstile/arch/amd64"
	"turnstile/sched"
)

type Semaphore struct {
	guard   SpinLock
	value   int
	waiters sched.Queue
}

func (s *Semaphore) Init(value int) {
	s.value = value
}
func (s *Semaphore) Wait() {
	for {
		s.guard.Lock()
		if s.value > 0 {
			s.value--
			s.guard.Unlock()
			return
		}
		s.guard.Unlock()
		amd64.Pause()
	}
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
