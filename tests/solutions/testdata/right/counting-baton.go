// It passes the baton, with helpers.
//
// Replaces: sync/counting.go
// Verdict: ok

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
	if s.change(-1) < 0 {
		s.mutex.Signal()
		s.delay.Wait()
	}
	s.mutex.Signal()
}

func (s *CountingSemaphore) Signal() {
	next := &s.mutex
	if s.change(1) <= 0 {
		next = &s.delay
	}
	next.Signal()
}

func (s *CountingSemaphore) change(by int) int {
	s.mutex.Wait()
	s.count += by
	return s.count
}
