// It uses package slices, and keeps the newest item first.
//
// Replaces: userprog/classic/buffer.go
// Verdict: ok

package classic

import (
	"slices"

	"turnstile/userprog/sys"
)

type Buffer struct {
	empty *sys.Semaphore
	full  *sys.Semaphore

	mutex *sys.Semaphore
	slots []int
}

func (b *Buffer) Init(slots int) {
	b.empty = sys.NewSemaphore("empty", slots)
	b.full = sys.NewSemaphore("full", 0)
	b.mutex = sys.NewSemaphore("mutex", 1)

}
func (b *Buffer) Put(item int) (fill int) {
	b.empty.Wait()
	b.mutex.Wait()
	b.slots = append([]int{item}, b.slots...)
	fill = len(b.slots)
	b.mutex.Signal()
	b.full.Signal()
	return fill
}
func (b *Buffer) Get() (item int) {
	b.full.Wait()
	b.mutex.Wait()
	last := len(b.slots) - 1
	item = b.slots[last]
	b.slots = slices.Delete(b.slots, last, last+1)
	b.mutex.Signal()
	b.empty.Signal()
	return item
}
