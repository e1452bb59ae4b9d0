// A monitor whose writers poll.
//
// Replaces: userprog/classic/readersfirst.go
// Verdict: busy waiting

package classic

import "turnstile/userprog/sys"

type ReadersFirst struct {
	mutex                   *sys.Mutex
	changed                 *sys.Cond
	readers, waitingWriters int
	writing                 bool
}

func (l *ReadersFirst) Init() { l.mutex, l.changed = sys.NewMutex("mutex"), sys.NewCond("changed") }

func (l *ReadersFirst) StartRead() {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	for l.writing {
		l.changed.Wait(l.mutex)
	}
	l.readers++
}

func (l *ReadersFirst) EndRead() {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	l.readers--
	l.changed.Broadcast()
}

func (l *ReadersFirst) StartWrite() {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	l.waitingWriters++
	for l.writing || l.readers > 0 {
		l.mutex.Unlock()
		sys.Yield()
		l.mutex.Lock()
	}
	l.waitingWriters--
	l.writing = true
}

func (l *ReadersFirst) EndWrite() {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	l.writing = false
	l.changed.Broadcast()
}
