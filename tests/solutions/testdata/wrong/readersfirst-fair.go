// The fair policy, in which a reader waits behind a writer.
//
// Replaces: userprog/classic/readersfirst.go
// Verdict: readers do not overlap

package classic

import "turnstile/userprog/sys"

type ReadersFirst struct {
	turnstile *sys.Semaphore
	room      *sys.Semaphore
	mutex     *sys.Semaphore
	readcount int
}

func (l *ReadersFirst) Init() {
	l.turnstile = sys.NewSemaphore("turnstile", 1)
	l.room = sys.NewSemaphore("room", 1)
	l.mutex = sys.NewSemaphore("mutex", 1)
}
func (l *ReadersFirst) StartRead() {
	l.turnstile.Wait()
	l.mutex.Wait()
	l.readcount++
	if l.readcount == 1 {
		l.room.Wait()
	}
	l.mutex.Signal()
	l.turnstile.Signal()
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
	l.turnstile.Wait()
	l.room.Wait()
	l.turnstile.Signal()
}
func (l *ReadersFirst) EndWrite() {
	l.room.Signal()
}
