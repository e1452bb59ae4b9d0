package sync

// CountingSemaphore is a counting semaphore built from BinarySemaphores alone.
// It promises no order among waiters.
type CountingSemaphore struct {
	mutex BinarySemaphore // guards count
	delay BinarySemaphore // where threads wait for a unit
	count int             // units left or, if negative, how many threads wait
}

// Init sets the number of units, 0 or more. It must be called before any thread uses s.
func (s *CountingSemaphore) Init(value int) {
	s.mutex.Init(1)
	s.delay.Init(0)
	s.count = value
}

// Wait takes one unit, sleeping until there is one. An interrupt handler must not call it.
func (s *CountingSemaphore) Wait() {
	s.mutex.Wait()
	s.count--
	if s.count < 0 {
		s.mutex.Signal()
		s.delay.Wait() // returns holding mutex, which Signal passed on
	}
	s.mutex.Signal()
}

// Signal gives one unit back. It may sleep, so an interrupt handler must not call it.
func (s *CountingSemaphore) Signal() {
	s.mutex.Wait()
	s.count++
	if s.count <= 0 {
		// Pass the baton: mutex stays taken until a waiter has passed delay. Otherwise
		// a second Signal could find delay already at 1, and vanish.
		s.delay.Signal()
	} else {
		s.mutex.Signal()
	}
}
