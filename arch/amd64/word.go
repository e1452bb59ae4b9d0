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
func (w *Word) Store(v uint32) {
	store(w, v)
	w.noteWrite(false)
}

// TestAndSet sets bit 0 and reports whether it was set already: LOCK BTS.
func (w *Word) TestAndSet() (wasSet bool) {
	wasSet = testAndSet(w)
	w.noteWrite(!wasSet)
	return wasSet
}

// Swap writes v and returns what was there: XCHG.
func (w *Word) Swap(v uint32) (old uint32) {
	old = swap(w, v)
	w.noteWrite(old == 0 && v != 0)
	return old
}

// CompareAndSwap writes new only if the word holds old, and reports whether it did: LOCK CMPXCHG.
func (w *Word) CompareAndSwap(old, new uint32) bool {
	swapped := compareAndSwap(w, old, new)
	w.noteWrite(swapped && old == 0)
	return swapped
}

// FetchAndAdd adds d and returns what was there: LOCK XADD.
func (w *Word) FetchAndAdd(d uint32) (old uint32) {
	old = fetchAndAdd(w, d)
	w.noteWrite(false)
	return old
}

// Fence returns once other CPUs can see all of this CPU's earlier stores: MFENCE.
// The four atomic methods are fences too.
func Fence()

// Pause belongs once in every turn of a spin loop: PAUSE.
func Pause() {
	Relax()
	On.Pause()
}

// Relax is the PAUSE instruction alone.
func Relax()

// DisableInterrupts masks interrupts on this CPU and reports whether they were on: CLI.
func DisableInterrupts() (wereOn bool) {
	wereOn = cli()
	Here().spin.masking = true
	return wereOn
}

// EnableInterrupts unmasks interrupts on this CPU: STI.
func EnableInterrupts() {
	Here().spin.masking = false
	sti()
}

// InterruptsOn reports whether this CPU takes interrupts.
func InterruptsOn() bool

func cli() (wereOn bool)
func sti()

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
