// No guard at all.
//
// Replaces: sync/semaphore.go
// Verdict: data race
// Says: at sync/semaphore.go:

package sync

import "turnstile/sched"

type Semaphore struct {
	value   int
	waiters sched.Queue
}

func (s *Semaphore) Init(value int) {
	s.value = value
}
func (s *Semaphore) Wait() {
	s.value--
	if s.value >= 0 {
		return
	}
	s.waiters.Push(sched.Current())
	sched.Block(nil)
}
func (s *Semaphore) Signal() {
	s.value++
	if s.value <= 0 {
		sched.Wakeup(s.waiters.Pop())
	}
}
func (s *Semaphore) Value() int {
	return s.value
}
