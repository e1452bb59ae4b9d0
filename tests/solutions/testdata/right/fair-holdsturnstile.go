// A writer keeps the turnstile until it leaves.
//
// Replaces: userprog/classic/fair.go
// Verdict: ok

package classic

import "turnstile/userprog/sys"

type Fair struct {
	turnstile *sys.Semaphore
	room      *sys.Semaphore
	mutex     *sys.Semaphore
	readcount int
}

func (l *Fair) Init() {
	l.turnstile = sys.NewSemaphore("turnstile", 1)
	l.room = sys.NewSemaphore("room", 1)
	l.mutex = sys.NewSemaphore("mutex", 1)
}
func (l *Fair) StartRead() {
	l.turnstile.Wait()
	l.mutex.Wait()
	l.readcount++
	if l.readcount == 1 {
		l.room.Wait()
	}
	l.mutex.Signal()
	l.turnstile.Signal()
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
	l.turnstile.Wait()
	l.room.Wait()
}
func (l *Fair) EndWrite() {
	l.turnstile.Signal()
	l.room.Signal()
}
