// Writers first.
//
// Replaces: userprog/classic/fair.go
// Verdict: a waiter is overtaken

package classic

import "turnstile/userprog/sys"

type Fair struct {
	room  *sys.Semaphore
	gate  *sys.Semaphore
	outer *sys.Semaphore

	readMutex *sys.Semaphore
	readcount int

	writeMutex *sys.Semaphore
	writecount int
}

func (l *Fair) Init() {
	l.room = sys.NewSemaphore("room", 1)
	l.gate = sys.NewSemaphore("gate", 1)
	l.outer = sys.NewSemaphore("outer", 1)
	l.readMutex = sys.NewSemaphore("readMutex", 1)
	l.writeMutex = sys.NewSemaphore("writeMutex", 1)
}
func (l *Fair) StartRead() {
	l.outer.Wait()
	l.gate.Wait()
	l.readMutex.Wait()
	l.readcount++
	if l.readcount == 1 {
		l.room.Wait()
	}
	l.readMutex.Signal()
	l.gate.Signal()
	l.outer.Signal()
}
func (l *Fair) EndRead() {
	l.readMutex.Wait()
	l.readcount--
	if l.readcount == 0 {
		l.room.Signal()
	}
	l.readMutex.Signal()
}
func (l *Fair) StartWrite() {
	l.writeMutex.Wait()
	l.writecount++
	if l.writecount == 1 {
		l.gate.Wait()
	}
	l.writeMutex.Signal()
	l.room.Wait()
}
func (l *Fair) EndWrite() {
	l.room.Signal()
	l.writeMutex.Wait()
	l.writecount--
	if l.writecount == 0 {
		l.gate.Signal()
	}
	l.writeMutex.Signal()
}
