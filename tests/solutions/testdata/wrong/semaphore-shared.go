// All semaphores share one queue.
//
// Replaces: sync/semaphore.go
// Verdict: did not wait

package sync

import "turnstile/sched"

type Semaphore struct {
	value int
}

func (s *Semaphore) Init(value int) {
	s.value = value
}
func (s *Semaphore) Wait() {
	semaphoreGuard.Lock()
	s.value--
	if s.value >= 0 {
		semaphoreGuard.Unlock()
		return
	}
	semaphoreWaiters.Push(sched.Current())
	sched.Block(&semaphoreGuard)
}
func (s *Semaphore) Signal() {
	semaphoreGuard.Lock()
	s.value++
	if s.value <= 0 {
		sched.Wakeup(semaphoreWaiters.Pop())
	}
	semaphoreGuard.Unlock()
}
func (s *Semaphore) Value() int {
	semaphoreGuard.Lock()
	defer semaphoreGuard.Unlock()
	return s.value
}

var (
	semaphoreGuard   SpinLock
	semaphoreWaiters sched.Queue
)
