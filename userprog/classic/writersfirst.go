package classic

import "turnstile/userprog/sys"

// WritersFirst is a ReadWriteLock in which a reader that arrives while a writer waits goes
// after it, so readers can starve (Courtois, Heymans and Parnas, 1971, problem 2).
type WritersFirst struct {
	room  *sys.Semaphore // held by one writer, or by the readers as a group
	gate  *sys.Semaphore // readers pass it; writers as a group hold it shut
	outer *sys.Semaphore // readers queue here, so that only one is ever ahead of a writer at gate

	readMutex *sys.Semaphore // guards readcount
	readcount int

	writeMutex *sys.Semaphore // guards writecount
	writecount int            // writers waiting or inside
}

// Init readies the lock before any thread uses it.
func (l *WritersFirst) Init() {
	l.room = sys.NewSemaphore("room", 1)
	l.gate = sys.NewSemaphore("gate", 1)
	l.outer = sys.NewSemaphore("outer", 1)
	l.readMutex = sys.NewSemaphore("readMutex", 1)
	l.writeMutex = sys.NewSemaphore("writeMutex", 1)
}

// StartRead sleeps until no writer is inside or waiting.
func (l *WritersFirst) StartRead() {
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

// EndRead ends the caller's read.
func (l *WritersFirst) EndRead() {
	l.readMutex.Wait()
	l.readcount--
	if l.readcount == 0 {
		l.room.Signal()
	}
	l.readMutex.Signal()
}

// StartWrite sleeps until nobody else is inside.
func (l *WritersFirst) StartWrite() {
	l.writeMutex.Wait()
	l.writecount++
	if l.writecount == 1 {
		l.gate.Wait() // the first writer shuts new readers out
	}
	l.writeMutex.Signal()
	l.room.Wait()
}

// EndWrite ends the caller's write.
func (l *WritersFirst) EndWrite() {
	l.room.Signal()
	l.writeMutex.Wait()
	l.writecount--
	if l.writecount == 0 {
		l.gate.Signal() // and the last lets them in again
	}
	l.writeMutex.Signal()
}
