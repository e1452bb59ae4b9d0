package amd64

// Word is 32 bits of shared memory. The zero value holds 0. Each method is one instruction,
// written out in word_amd64.s, where the compiler can neither move nor merge it.
type Word struct {
	value uint32
}

// Load reads the word with a plain MOV.
func (w *Word) Load() uint32 { return load(w) }

// Store writes the word with a plain MOV. It is no fence: other CPUs may see the old value
// even after this CPU's later loads.
func (w *Word) Store(v uint32) { store(w, v) }

// TestAndSet sets bit 0 and reports whether it was set already: LOCK BTS.
func (w *Word) TestAndSet() (wasSet bool) { return testAndSet(w) }

// Swap writes v and returns what was there: XCHG.
func (w *Word) Swap(v uint32) (old uint32) { return swap(w, v) }

// CompareAndSwap writes new only if the word holds old, and reports whether it did: LOCK CMPXCHG.
func (w *Word) CompareAndSwap(old, new uint32) bool { return compareAndSwap(w, old, new) }

// FetchAndAdd adds d and returns what was there: LOCK XADD.
func (w *Word) FetchAndAdd(d uint32) (old uint32) { return fetchAndAdd(w, d) }

// Fence returns once other CPUs can see all of this CPU's earlier stores: MFENCE.
// The four atomic methods are fences too.
func Fence()

// OnPause is how the scheduler learns that a thread is spinning.
var OnPause func()

// Pause belongs once in every turn of a spin loop: PAUSE.
func Pause() {
	Relax()
	OnPause()
}

// Relax is the PAUSE instruction alone.
func Relax()

// DisableInterrupts masks interrupts on this CPU and reports whether they were on: CLI.
func DisableInterrupts() (wereOn bool)

// EnableInterrupts unmasks interrupts on this CPU: STI.
func EnableInterrupts()

//go:noescape
func load(w *Word) uint32

//go:noescape
func store(w *Word, v uint32)

//go:noescape
func testAndSet(w *Word) bool

//go:noescape
func swap(w *Word, v uint32) uint32

//go:noescape
func compareAndSwap(w *Word, old, new uint32) bool

//go:noescape
func fetchAndAdd(w *Word, d uint32) uint32
