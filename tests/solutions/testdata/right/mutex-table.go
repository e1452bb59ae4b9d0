// No lists: it works each priority out from a table of who waits for what.
//
// Replaces: sync/mutex.go
// Verdict: ok

package sync

import "turnstile/sched"

type Mutex struct {
	owner *sched.Thread
	queue sched.Queue
}

var mutexes struct {
	SpinLock
	waits [sched.MaxThreads]struct {
		thread *sched.Thread
		mutex  *Mutex
	}
}

func (m *Mutex) Lock() {
	me := sched.Current()
	mutexes.Lock()
	switch m.owner {
	case me:
		panic("locked twice")
	case nil:
		m.owner = me
		mutexes.Unlock()
		return
	}
	m.queue.Push(me)
	wait := &mutexes.waits[me.ID()]
	wait.thread, wait.mutex = me, m
	lend(m.owner, me.Priority())
	sched.Block(&mutexes)
}

func lend(t *sched.Thread, p sched.Priority) {
	if t.Inherited() < p {
		t.Inherit(p)
		if next := mutexes.waits[t.ID()].mutex; next != nil {
			lend(next.owner, p)
		}
	}
}

func (m *Mutex) Unlock() {
	me := sched.Current()
	mutexes.Lock()
	defer mutexes.Unlock()
	if m.owner != me {
		panic("not the owner")
	}
	if m.owner = m.queue.PopHighest(); m.owner != nil {
		mutexes.waits[m.owner.ID()].mutex = nil
		lend(m.owner, m.queue.HighestPriority())
		sched.Wakeup(m.owner)
	}
	boost := sched.Lowest
	for i := range mutexes.waits {
		if wait := &mutexes.waits[i]; wait.mutex != nil && wait.mutex.owner == me {
			boost = max(boost, wait.thread.Priority())
		}
	}
	me.Inherit(boost)
}
