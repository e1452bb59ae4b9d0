// It lets interrupts in while it spins, if the caller had them on, and keeps the flag in the word.
//
// Replaces: sync/spinlock.go
// Verdict: ok

package sync

import "turnstile/arch/amd64"

type SpinLock struct{ state amd64.Word }

func (l *SpinLock) Lock() {
	mine := uint32(1)
	if amd64.DisableInterrupts() {
		mine = 2
	}
	for !l.state.CompareAndSwap(0, mine) {
		if mine == 2 {
			amd64.EnableInterrupts()
		}
		amd64.Pause()
		amd64.DisableInterrupts()
	}
}

func (l *SpinLock) Unlock() {
	if l.state.Swap(0) == 2 {
		amd64.EnableInterrupts()
	}
}
