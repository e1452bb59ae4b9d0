// It spins with interrupts off, but holds the lock with them on.
//
// Replaces: sync/swap.go
// Verdict: a spin that never ends
// Says: one CPU

package sync

import "turnstile/arch/amd64"

type SwapLock struct {
	held amd64.Word
}

func (l *SwapLock) Lock(me int) {
	amd64.DisableInterrupts()
	for l.held.Swap(1) != 0 {
		amd64.Pause()
	}
	amd64.EnableInterrupts()
}
func (l *SwapLock) Unlock(me int) {
	l.held.Store(0)
}
