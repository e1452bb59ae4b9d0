package sync

import "turnstile/arch/amd64"

// SpinLock excludes other CPUs and this CPU's interrupt handlers, so a handler may take it.
// Different SpinLocks nest and are released in reverse order. The holder must not sleep.
type SpinLock struct {
	held   amd64.Word
	wereOn bool // what the holder's Lock found; guarded by held
}

// Lock spins until the caller holds the lock, and returns with interrupts off.
func (l *SpinLock) Lock() {
	// Interrupts go off first: a handler that wanted the lock while this CPU held it
	// would spin for ever.
	wereOn := amd64.DisableInterrupts()
	for l.held.Swap(1) != 0 {
		amd64.Pause()
	}
	l.wereOn = wereOn
}

// Unlock releases the lock and leaves interrupts as Lock found them.
func (l *SpinLock) Unlock() {
	wereOn := l.wereOn // the next holder will overwrite it
	l.held.Store(0)
	if wereOn {
		amd64.EnableInterrupts()
	}
}
