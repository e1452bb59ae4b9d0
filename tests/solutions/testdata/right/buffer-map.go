// The items are in a map.
//
// Replaces: userprog/classic/buffer.go
// Verdict: ok

package classic

import "turnstile/userprog/sys"

type Buffer struct {
	empty *sys.Semaphore
	full  *sys.Semaphore

	mutex   *sys.Semaphore
	items   map[int]int
	in, out int
}

func (b *Buffer) Init(slots int) {
	b.empty = sys.NewSemaphore("empty", slots)
	b.full = sys.NewSemaphore("full", 0)
	b.mutex = sys.NewSemaphore("mutex", 1)
	b.items = map[int]int{}
}
func (b *Buffer) Put(item int) (fill int) {
	b.empty.Wait()
	b.mutex.Wait()
	b.items[b.in] = item
	b.in++
	fill = len(b.items)
	b.mutex.Signal()
	b.full.Signal()
	return fill
}
func (b *Buffer) Get() (item int) {
	b.full.Wait()
	b.mutex.Wait()
	item = b.items[b.out]
	delete(b.items, b.out)
	b.out++
	b.mutex.Signal()
	b.empty.Signal()
	return item
}
