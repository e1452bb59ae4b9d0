// The items are in a container/list.
//
// Replaces: userprog/classic/buffer.go
// Verdict: ok

package classic

import (
	"container/list"

	"turnstile/userprog/sys"
)

type Buffer struct {
	empty *sys.Semaphore
	full  *sys.Semaphore

	mutex *sys.Semaphore
	items list.List
}

func (b *Buffer) Init(slots int) {
	b.empty = sys.NewSemaphore("empty", slots)
	b.full = sys.NewSemaphore("full", 0)
	b.mutex = sys.NewSemaphore("mutex", 1)

}
func (b *Buffer) Put(item int) (fill int) {
	b.empty.Wait()
	b.mutex.Wait()
	b.items.PushBack(item)
	fill = b.items.Len()
	b.mutex.Signal()
	b.full.Signal()
	return fill
}
func (b *Buffer) Get() (item int) {
	b.full.Wait()
	b.mutex.Wait()
	item = b.items.Remove(b.items.Front()).(int)
	b.mutex.Signal()
	b.empty.Signal()
	return item
}
