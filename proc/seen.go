package proc

import (
	"sync/atomic"

	"turnstile/abi"
	"turnstile/sched"
)

// seen is what the kernel has seen go in and out of an Object. Reports and the timeline use only
// this, since a broken primitive might never answer.
type seen struct {
	name      abi.Name
	units     atomic.Int64 // the first value, plus Signals, minus Waits
	lastTaker abi.Name
	owner     *sched.Thread // of a mutex
	sleepOnly bool          // its real units are counted in ring 3
}

func (o *Object) noteNew(name abi.Name, kind abi.ObjectKind, value int) {
	o.name = name
	o.units.Store(int64(value))
	trace(abi.Event{Kind: abi.ObjectNamed, Subject: o.handle, Object: kind, Name: name, Value: int64(value)})
}

// Note records that the calling thread Requested, Acquired or Released o.
func (o *Object) Note(what abi.EventKind) {
	o.noteUse(what)
	if what == abi.Acquired {
		o.lastTaker = sched.Current().Name
	}
}

// noteUse is small enough that the notes on every Wait and Signal are inlined.
func (o *Object) noteUse(what abi.EventKind) {
	t := current()
	t.object = o
	t.last = what
	if sched.Tracing {
		o.trace(what)
	}
}

//go:noinline
func (o *Object) trace(what abi.EventKind) { trace(abi.Event{Kind: what, Subject: o.handle}) }

func (o *Object) noteWait() {
	o.noteUse(abi.Requested)
	o.units.Add(-1)
}

func (o *Object) noteSignal() {
	o.noteUse(abi.Released)
	units := o.units.Add(1)
	if units > 1 && o.kind == abi.BinarySemaphore {
		o.units.Add(-1)
	}
}

func (o *Object) noteOwned() {
	o.Note(abi.Acquired)
	o.owner = sched.Current()
}

func (o *Object) noteDisowned() {
	o.Note(abi.Released)
	if o.owner == sched.Current() {
		o.owner = nil
	}
}

func (o *Object) noteCondWait(mutex *Object) {
	mutex.noteDisowned()
	o.Note(abi.Requested)
	current().givesUp = mutex
	current().blocks = sched.Current().Blocks
}

func (o *Object) noteCondWaitOver(mutex *Object) {
	current().givesUp = nil
	o.Note(abi.Acquired)
	mutex.noteOwned()
}

// objectOf is what t last called a method of, or nil. A condition variable's Wait blocks once for
// the signal, so a thread that blocks in it again waits for the mutex.
func objectOf(t *sched.Thread) *Object {
	state := &threads[t.ID()]
	if state.givesUp != nil && t.Blocks > state.blocks+1 {
		return state.givesUp
	}
	return state.object
}

// Expire signals o from the timer's interrupt handler. The notes on the thread that it
// interrupted are left as they were.
func (o *Object) Expire() {
	interrupted := *current()
	o.noteSignal()
	o.semaphore.Signal()
	*current() = interrupted
}
