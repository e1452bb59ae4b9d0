// Its guard leaves interrupts on, so a handler can find it taken.
//
// Replaces: sync/semaphore.go
// Verdict: deadlock
// Says: handler

package sync

import "turnstile/sched"

type Semaphore struct {
	guard   semaphoreGuard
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

type semaphoreGuard struct{ word TASLock }

func (g *semaphoreGuard) Lock()   { g.word.Lock(0) }
func (g *semaphoreGuard) Unlock() { g.word.Unlock(0) }
