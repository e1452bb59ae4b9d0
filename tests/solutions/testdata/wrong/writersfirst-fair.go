// The fair policy, in which an earlier reader goes before a waiting writer.
//
// Replaces: userprog/classic/writersfirst.go
// Verdict: a waiter is overtaken

package classic

import "turnstile/userprog/sys"

type WritersFirst struct {
	turnstile *sys.Semaphore
	room      *sys.Semaphore
	mutex     *sys.Semaphore
	readcount int
}

func (l *WritersFirst) Init() {
	l.turnstile = sys.NewSemaphore("turnstile", 1)
	l.room = sys.NewSemaphore("room", 1)
	l.mutex = sys.NewSemaphore("mutex", 1)
}
func (l *WritersFirst) StartRead() {
	l.turnstile.Wait()
	l.mutex.Wait()
	l.readcount++
	if l.readcount == 1 {
		l.room.Wait()
	}
	l.mutex.Signal()
	l.turnstile.Signal()
}
func (l *WritersFirst) EndRead() {
	l.mutex.Wait()
	l.readcount--
	if l.readcount == 0 {
		l.room.Signal()
	}
	l.mutex.Signal()
}
func (l *WritersFirst) StartWrite() {
	l.turnstile.Wait()
	l.room.Wait()
	l.turnstile.Signal()
}
func (l *WritersFirst) EndWrite() {
	l.room.Signal()
}
