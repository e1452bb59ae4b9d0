package classic

import "turnstile/userprog/sys"

// Buffer is a bounded buffer for any number of producers and consumers. Items come out once
// each, in the order they went in. A thread that cannot go on sleeps.
type Buffer struct {
	empty *sys.Semaphore // counts empty slots
	full  *sys.Semaphore // counts full slots

	mutex   *sys.Semaphore // guards the fields below
	slots   []int
	in, out int // the next slot to fill, and to empty
	fill    int
}

// Init makes room for the given number of items, 1 or more, before any thread uses b.
func (b *Buffer) Init(slots int) {
	b.empty = sys.NewSemaphore("empty", slots)
	b.full = sys.NewSemaphore("full", 0)
	b.mutex = sys.NewSemaphore("mutex", 1)
	b.slots = make([]int, slots)
}

// Put adds item, sleeping while the buffer is full. It returns how many items the buffer held
// just after this one went in.
func (b *Buffer) Put(item int) (fill int) {
	// Room first, then the mutex: asleep with the mutex, it would keep consumers from making room.
	b.empty.Wait()
	b.mutex.Wait()
	b.slots[b.in] = item
	b.in = (b.in + 1) % len(b.slots)
	b.fill++
	fill = b.fill
	b.mutex.Signal()
	b.full.Signal()
	return fill
}

// Get removes the oldest item, sleeping while the buffer is empty.
func (b *Buffer) Get() (item int) {
	b.full.Wait()
	b.mutex.Wait()
	item = b.slots[b.out]
	b.out = (b.out + 1) % len(b.slots)
	b.fill--
	b.mutex.Signal()
	b.empty.Signal()
	return item
}
