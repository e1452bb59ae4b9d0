package classic

import "turnstile/userprog/sys"

// ReadersFirst is a ReadWriteLock in which a reader joins other readers even while a writer
// waits, so writers can starve (Courtois, Heymans and Parnas, 1971, problem 1).
type ReadersFirst struct {
	room      *sys.Semaphore // held by one writer, or by the readers as a group
	mutex     *sys.Semaphore // guards readcount
	readcount int
}

// Init readies the lock before any thread uses it.
func (l *ReadersFirst) Init() {
	l.room = sys.NewSemaphore("room", 1)
	l.mutex = sys.NewSemaphore("mutex", 1)
}

// StartRead sleeps until no writer is inside.
func (l *ReadersFirst) StartRead() {
	l.mutex.Wait()
	l.readcount++
	if l.readcount == 1 {
		l.room.Wait() // the first reader takes the room for all
	}
	l.mutex.Signal()
}

// EndRead ends the caller's read.
func (l *ReadersFirst) EndRead() {
	l.mutex.Wait()
	l.readcount--
	if l.readcount == 0 {
		l.room.Signal() // and the last gives it back
	}
	l.mutex.Signal()
}

// StartWrite sleeps until nobody else is inside.
func (l *ReadersFirst) StartWrite() {
	l.room.Wait()
}

// EndWrite ends the caller's write.
func (l *ReadersFirst) EndWrite() {
	l.room.Signal()
}
