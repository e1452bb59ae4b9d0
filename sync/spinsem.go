package sync

import "turnstile/arch/amd64"

// SpinSemaphore is a counting semaphore whose waiters spin. It serves them in no
// particular order.
type SpinSemaphore struct {
	value amd64.Word // units left; never negative
}

// Init sets the number of units, 0 or more, before any thread uses s.
func (s *SpinSemaphore) Init(value int) {
	s.value.Store(uint32(value))
}

// Wait takes one unit, spinning until there is one.
func (s *SpinSemaphore) Wait() {
	for {
		// The swap fails if another thread changed the value after this one looked.
		if seen := s.value.Load(); seen > 0 && s.value.CompareAndSwap(seen, seen-1) {
			return
		}
		amd64.Pause()
	}
}

// Signal gives one unit back. An interrupt handler may call it.
func (s *SpinSemaphore) Signal() {
	s.value.FetchAndAdd(1)
}
