// The first reader waits for the room outside the mutex, so the second walks in.
//
// Replaces: userprog/classic/readersfirst.go
// Verdict: two threads inside

package classic

import "turnstile/userprog/sys"

type ReadersFirst struct {
	room      *sys.Semaphore
	mutex     *sys.Semaphore
	readcount int
}

func (l *ReadersFirst) Init() {
	l.room = sys.NewSemaphore("room", 1)
	l.mutex = sys.NewSemaphore("mutex", 1)
}
func (l *ReadersFirst) StartRead() {
	l.mutex.Wait()
	l.readcount++
	first := l.readcount == 1
	l.mutex.Signal()
	if first {
		l.room.Wait()
	}
}
func (l *ReadersFirst) EndRead() {
	l.mutex.Wait()
	l.readcount--
	if l.readcount == 0 {
		l.room.Signal()
	}
	l.mutex.Signal()
}
func (l *ReadersFirst) StartWrite() {
	l.room.Wait()
}
func (l *ReadersFirst) EndWrite() {
	l.room.Signal()
}
