// It looks 100 times for a free unit before it joins the queue.
//
// Replaces: sync/semaphore.go
// Verdict: ok

package sync

import (
	"turnstile/arch/amd64"
	"turnstile/sched"
)

type Semaphore struct {
	guard   SpinLock
	value   int
	waiters sched.Queue
	scarce  amd64.Word
}

func (s *Semaphore) Init(value int) {
	s.value = value
}
func (s *Semaphore) Wait() {
	for tries := 0; tries < 100 && s.scarce.Load() == 1; tries++ {
		amd64.Pause()
	}
	s.guard.Lock()
	s.value--
	if s.value >= 0 {
		s.guard.Unlock()
		return
	}
	s.scarce.Store(1)
	s.waiters.Push(sched.Current())
	sched.Block(&s.guard)
}
func (s *Semaphore) Signal() {
	s.guard.Lock()
	s.scarce.Store(0)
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
