// Two signals can reach the delay semaphore before either waiter does.
//
// Replaces: sync/counting.go
// Verdict: lost wake-up

package sync

type CountingSemaphore struct {
	mutex, delay BinarySemaphore
	count        int
}

func (s *CountingSemaphore) Init(value int) {
	s.count = value
	s.mutex.Init(1)
	s.delay.Init(0)
}

func (s *CountingSemaphore) Wait() {
	s.mutex.Wait()
	s.count--
	mustWait := s.count < 0
	s.mutex.Signal()
	if mustWait {
		s.delay.Wait()
	}
}

func (s *CountingSemaphore) Signal() {
	s.mutex.Wait()
	if s.count++; s.count <= 0 {
		s.delay.Signal()
	}
	s.mutex.Signal()
}
