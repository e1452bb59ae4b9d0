// Barz's gate, but every Signal opens it.
//
// Replaces: sync/counting.go
// Verdict: did not wait

package sync

type CountingSemaphore struct {
	mutex, delay BinarySemaphore
	count        int
}

func (s *CountingSemaphore) Init(value int) {
	s.count = value
	s.mutex.Init(1)
	s.delay.Init(min(value, 1))
}

func (s *CountingSemaphore) Wait() {
	s.delay.Wait()
	s.mutex.Wait()
	defer s.mutex.Signal()
	if s.count--; s.count > 0 {
		s.delay.Signal()
	}
}

func (s *CountingSemaphore) Signal() {
	s.mutex.Wait()
	defer s.mutex.Signal()
	s.count++
	s.delay.Signal()
}
