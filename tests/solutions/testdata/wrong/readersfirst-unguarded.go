// EndRead does without the mutex, so two readers can both miss being last.
//
// Replaces: userprog/classic/readersfirst.go
// Verdict: deadlock
// Says: The data race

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
	if l.readcount == 1 {
		l.room.Wait()
	}
	l.mutex.Signal()
}
func (l *ReadersFirst) EndRead() {
	if l.readcount == 1 {
		l.room.Signal()
	}
	l.readcount--
}
func (l *ReadersFirst) StartWrite() {
	l.room.Wait()
}
func (l *ReadersFirst) EndWrite() {
	l.room.Signal()
}
