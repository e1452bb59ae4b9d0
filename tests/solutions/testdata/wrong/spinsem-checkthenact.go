// It tests the value, and then subtracts without looking.
//
// Replaces: sync/spinsem.go
// Verdict: two threads inside

package sync

import "turnstile/arch/amd64"

type SpinSemaphore struct {
	value amd64.Word
}

func (s *SpinSemaphore) Init(value int) {
	s.value.Store(uint32(value))
}
func (s *SpinSemaphore) Wait() {
	for int32(s.value.Load()) <= 0 {
		amd64.Pause()
	}
	s.value.FetchAndAdd(^uint32(0))
}
func (s *SpinSemaphore) Signal() {
	s.value.FetchAndAdd(1)
}
