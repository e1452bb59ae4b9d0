// It waits for a unit with the guard held.
//
// Replaces: sync/spinsem.go
// Verdict: a spin that never ends

package sync

import "turnstile/arch/amd64"

type SpinSemaphore struct {
	guard SpinLock
	value int
}

func (s *SpinSemaphore) Init(value int) { s.value = value }

func (s *SpinSemaphore) Wait() {
	s.guard.Lock()
	for s.value == 0 {
		amd64.Pause()
	}
	s.value--
	s.guard.Unlock()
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
