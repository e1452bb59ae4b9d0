// It has no owner, so anyone may unlock.
//
// Replaces: sync/mutex.go
// Verdict: misuse not refused

package sync

import "turnstile/sched"

type Mutex struct {
	guard   SpinLock
	held    bool
	waiters sched.Queue
}

func (m *Mutex) Lock() {
	m.guard.Lock()
	if m.held {
		m.waiters.Push(sched.Current())
		sched.Block(&m.guard)
		return
	}
	m.held = true
	m.guard.Unlock()
}

func (m *Mutex) Unlock() {
	m.guard.Lock()
	if m.held = !m.waiters.Empty(); m.held {
		sched.Wakeup(m.waiters.PopHighest())
	}
	m.guard.Unlock()
}
