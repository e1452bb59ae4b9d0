// A monitor that serves by ticket.
//
// Replaces: userprog/classic/fair.go
// Verdict: ok

package classic

import "turnstile/userprog/sys"

type Fair struct {
	mutex                  *sys.Mutex
	changed                *sys.Cond
	next, serving, readers int
}

func (l *Fair) Init() { l.mutex, l.changed = sys.NewMutex("mutex"), sys.NewCond("changed") }

func (l *Fair) StartRead() {
	l.update(func() {
		l.awaitTurn(func() bool { return true })
		l.readers++
		l.serving++
	})
}

func (l *Fair) EndRead() { l.update(func() { l.readers-- }) }

func (l *Fair) StartWrite() {
	l.update(func() { l.awaitTurn(func() bool { return l.readers == 0 }) })
}

func (l *Fair) EndWrite() { l.update(func() { l.serving++ }) }

func (l *Fair) update(change func()) {
	l.mutex.Lock()
	change()
	l.changed.Broadcast()
	l.mutex.Unlock()
}

func (l *Fair) awaitTurn(ready func() bool) {
	ticket := l.next
	for l.next++; l.serving != ticket || !ready(); {
		l.changed.Wait(l.mutex)
	}
}
