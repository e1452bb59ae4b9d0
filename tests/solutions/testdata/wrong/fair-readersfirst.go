// Readers first.
//
// Replaces: userprog/classic/fair.go
// Verdict: a waiter is overtaken

package classic

import "turnstile/userprog/sys"

type Fair struct {
	room      *sys.Semaphore
	mutex     *sys.Semaphore
	readcount int
}

func (l *Fair) Init() {
	l.room = sys.NewSemaphore("room", 1)
	l.mutex = sys.NewSemaphore("mutex", 1)
}
func (l *Fair) StartRead() {
	l.mutex.Wait()
	l.readcount++
	if l.readcount == 1 {
		l.room.Wait()
	}
	l.mutex.Signal()
}
func (l *Fair) EndRead() {
	l.mutex.Wait()
	l.readcount--
	if l.readcount == 0 {
		l.room.Signal()
	}
	l.mutex.Signal()
}
func (l *Fair) StartWrite() {
	l.room.Wait()
}
func (l *Fair) EndWrite() {
	l.room.Signal()
}
