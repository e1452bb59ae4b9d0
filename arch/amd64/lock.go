package amd64

import (
	"sync/atomic" // the compiler turns its functions into single instructions
	"unsafe"
)

// Lock is the spinlock of the kernel's own parts. They never use sync/, so that a broken lock
// there cannot stop the report that explains it.
type Lock struct {
	held atomic.Uint32
}

// Lock turns interrupts off and takes l. Pass its result to Unlock.
func (l *Lock) Lock() (wereOn bool) {
	wereOn = cli()
	Here().Locks++
	for turn := 1; l.held.Load() != 0 || l.held.Swap(1) != 0; turn++ {
		if turn%256 == 0 { // PAUSE is slow under emulation
			Relax()
		}
	}
	return wereOn
}

// Unlock releases l, and turns interrupts on if they were.
func (l *Lock) Unlock(wereOn bool) {
	l.held.Store(0)
	Here().Locks--
	if wereOn {
		sti()
	}
}

// spinLocks follows which of sync/'s spinlocks a thread holds, with no hook in their code.
// A thread takes one when it masks interrupts and next raises a Word from 0, and releases it
// when it next writes that Word.
type spinLocks struct {
	masking bool
	count   int
	words   [8]uintptr
}

func (w *Word) noteWrite(raised bool) {
	held, word := &Here().spin, uintptr(unsafe.Pointer(w))
	if raised && held.masking && held.count < len(held.words) {
		held.masking = false
		held.words[held.count] = word
		held.count++
		return
	}
	for i := range held.count {
		if held.words[i] == word {
			held.count--
			held.words[i] = held.words[held.count]
			return
		}
	}
}

// HeldSpinLock is the address of a spinlock from sync/ that the stack's thread holds, or 0.
func (s *Stack) HeldSpinLock() uintptr {
	if s.spin.count == 0 {
		return 0
	}
	return s.spin.words[0]
}
