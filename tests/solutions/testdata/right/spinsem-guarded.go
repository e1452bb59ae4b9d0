// A plain count under a SpinLock.
//
// Replaces: sync/spinsem.go
// Verdict: ok

package sync

import "turnstile/arch/amd64"

type SpinSemaphore struct {
	guard SpinLock
	value int
}

func (s *SpinSemaphore) Init(value int) { s.value = value }

func (s *SpinSemaphore) Wait() {
	for !s.try() {
		amd64.Pause()
	}
}

func (s *SpinSemaphore) try() bool {
	s.guard.Lock()
	defer s.guard.Unlock()
	if s.value == 0 {
		return false
	}
	s.value--
	return true
}

func (s *SpinSemaphore) Signal() {
	s.guard.Lock()
	s.value++
	s.guard.Unlock()
}
