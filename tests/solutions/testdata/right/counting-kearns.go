// Wake-ups are counted and passed on.
//
// Replaces: sync/counting.go
// Verdict: ok

package sync

type CountingSemaphore struct {
	mutex, delay   BinarySemaphore
	count, wakeups int
}

func (s *CountingSemaphore) Init(value int) {
	s.count = value
	s.mutex.Init(1)
	s.delay.Init(0)
}

func (s *CountingSemaphore) Wait() {
	s.mutex.Wait()
	if s.count--; s.count < 0 {
		s.mutex.Signal()
		s.delay.Wait()
		s.mutex.Wait()
		if s.wakeups--; s.wakeups > 0 {
			s.delay.Signal()
		}
	}
	s.mutex.Signal()
}

func (s *CountingSemaphore) Signal() {
	s.mutex.Wait()
	if s.count++; s.count <= 0 {
		if s.wakeups++; s.wakeups == 1 {
			s.delay.Signal()
		}
	}
	s.mutex.Signal()
}
