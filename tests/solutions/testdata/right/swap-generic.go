// Generics, a closure, an embedded struct and debugging output.
//
// Replaces: sync/swap.go
// Verdict: ok

package sync

import (
	"turnstile/arch/amd64"
	"turnstile/kernel/console"
)

type SwapLock struct {
	swapKey
}

func (l *SwapLock) Lock(me int) {
	swapUntil(l.take, 0)
	if me < 0 {
		console.Printf("%d\n", me)
	}
}

func (l *SwapLock) Unlock(me int) {
	defer l.Swap(0)
}

type swapKey struct{ amd64.Word }

func (k *swapKey) take() uint32 { return k.Swap(^uint32(0)) }

func swapUntil[T comparable](try func() T, want T) {
	for try() != want {
		amd64.Pause()
	}
}
