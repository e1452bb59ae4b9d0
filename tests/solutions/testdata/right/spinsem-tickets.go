// Waiters draw tickets.
//
// Replaces: sync/spinsem.go
// Verdict: ok

package sync

import "turnstile/arch/amd64"

type SpinSemaphore struct{ drawn, granted amd64.Word }

func (s *SpinSemaphore) Init(value int) { s.granted.Store(uint32(value)) }

func (s *SpinSemaphore) Wait() {
	for ticket := s.drawn.FetchAndAdd(1); int32(s.granted.Load()-ticket) <= 0; {
		amd64.Pause()
	}
}

func (s *SpinSemaphore) Signal() { s.granted.FetchAndAdd(1) }
