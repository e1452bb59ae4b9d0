package classic

import "turnstile/userprog/sys"

// Fair is a ReadWriteLock that starves nobody: a thread that arrives while another waits goes
// after it, unless both are readers.
type Fair struct {
	turnstile *sys.Semaphore // everyone passes it, in arrival order
	room      *sys.Semaphore // held by one writer, or by the readers as a group
	mutex     *sys.Semaphore // guards readcount
	readcount int
}

// Init readies the lock before any thread uses it.
func (l *Fair) Init() {
	l.turnstile = sys.NewSemaphore("turnstile", 1)
	l.room = sys.NewSemaphore("room", 1)
	l.mutex = sys.NewSemaphore("mutex", 1)
}

// StartRead sleeps until every writer that came earlier has left.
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

// EndRead ends the caller's read.
func (l *Fair) EndRead() {
	l.mutex.Wait()
	l.readcount--
	if l.readcount == 0 {
		l.room.Signal()
	}
	l.mutex.Signal()
}

// StartWrite sleeps until everyone who came earlier has left.
func (l *Fair) StartWrite() {
	// Waiting for the room from inside the turnstile holds up everyone who comes later.
	l.turnstile.Wait()
	l.room.Wait()
	l.turnstile.Signal()
}

// EndWrite ends the caller's write.
func (l *Fair) EndWrite() {
	l.room.Signal()
}
