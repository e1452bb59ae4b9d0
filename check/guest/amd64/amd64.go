// Package amd64 stands in for arch/amd64, whose comments say what each function does.
package amd64

// Word is 32 bits of simulated shared memory.
type Word struct {
	//lint:ignore U1000 package machine reads and writes it
	value uint32
}

func (w *Word) Load() uint32
func (w *Word) Store(v uint32)
func (w *Word) TestAndSet() (wasSet bool)
func (w *Word) Swap(v uint32) (old uint32)
func (w *Word) CompareAndSwap(old, new uint32) bool
func (w *Word) FetchAndAdd(d uint32) (old uint32)

func Fence()
func Pause()
func DisableInterrupts() (wereOn bool)
func EnableInterrupts()
func InterruptsOn() bool
