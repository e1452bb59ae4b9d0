package trace

import (
	"slices"

	"turnstile/abi"
)

// A ledger is the history of one object: its values and who held it. It is worked out from the
// calls alone, so it says what the textbook's object would hold, whatever a student's does.
type ledger struct {
	Object
	end      moment
	values   []reading // empty for locks and condition variables
	holds    []hold
	overlaps []interval // more threads held it than it allows

	isLock      bool
	count       int64 // units left or, if negative, how many threads lack one
	callers     int64 // between Requested and Acquired
	open        []int // the holds that have not ended
	lastAcquire moment
}

// A reading is a semaphore's value from a moment on.
type reading struct {
	from  moment
	value int64
}

// A hold is a stretch in which a thread had a lock.
type hold struct {
	interval
	thread ThreadIndex
}

func isSemaphore(kind abi.ObjectKind) bool {
	return abi.Semaphore <= kind && kind <= abi.LIFOSemaphore
}

func newLedgers(t *Trace) []ledger {
	ledgers := make([]ledger, len(t.Objects))
	for i, object := range t.Objects {
		l := &ledgers[i]
		*l = ledger{Object: object, end: moment(len(t.Events)), count: object.Value, lastAcquire: never}
		l.isLock = object.Kind != abi.Cond
		if isSemaphore(object.Kind) {
			l.isLock = object.Value > 0
			l.record(0)
		}
	}

	// A semaphore has holders only if the program uses it as a lock: every thread that takes a
	// unit gives it back itself, before it asks for another.
	type use struct {
		thread ThreadIndex
		object ObjectIndex
	}
	holding := map[use]bool{}
	for _, e := range t.Events {
		if (e.Kind == Requested || e.Kind == Released) && isSemaphore(t.Objects[e.Object].Kind) {
			u := use{e.Thread, e.Object}
			if e.Handler || holding[u] == (e.Kind == Requested) {
				ledgers[e.Object].isLock = false
			}
			holding[u] = e.Kind == Requested
		}
	}
	return ledgers
}

// room is how many threads may hold the object at once.
func (l *ledger) room() int {
	if isSemaphore(l.Kind) {
		return int(l.Value)
	}
	return 1
}

func (l *ledger) soleHold() (hold, bool) {
	if l.room() != 1 || len(l.open) != 1 {
		return hold{}, false
	}
	return l.holds[l.open[0]], true
}

func (l *ledger) request(now moment) {
	l.callers++
	if l.Kind != abi.SpinSemaphore {
		l.count--
	}
	l.record(now)
}

// A binary semaphore forgets a Signal that finds it at 1, so of two calls that overlap it matters
// which came first, and the events do not say. block and acquire put a wrong guess right.
func (l *ledger) block(now moment) {
	if l.Kind == abi.BinarySemaphore {
		l.count = min(l.count, -1)
		l.record(now)
	}
}

// acquire notes that thread has the object. handedAt is when a release woke it, if one did.
func (l *ledger) acquire(now moment, thread ThreadIndex, handedAt moment) {
	l.callers--
	switch l.Kind {
	case abi.SpinSemaphore:
		l.count--
	case abi.BinarySemaphore:
		l.count = max(l.count, -l.callers)
	}
	l.record(now)

	// The lock was this thread's since the wake-up, unless another thread got in between.
	from := now
	if handedAt > l.lastAcquire {
		from = handedAt
	}
	l.lastAcquire = now
	if !l.isLock || l.holdOf(thread) >= 0 {
		return
	}
	l.open = append(l.open, len(l.holds))
	l.holds = append(l.holds, hold{interval{from, l.end}, thread})
	if len(l.open) == l.room()+1 {
		l.overlaps = append(l.overlaps, interval{now, l.end})
	}
}

func (l *ledger) release(now moment, e Event) {
	l.count++
	if l.Kind == abi.BinarySemaphore {
		l.count = min(l.count, 1)
	}
	l.record(now)

	i := l.holdOf(e.Thread)
	if i < 0 || e.Handler {
		return
	}
	if len(l.open) == l.room()+1 {
		l.overlaps[len(l.overlaps)-1].To = now
	}
	l.holds[l.open[i]].To = now
	l.open = slices.Delete(l.open, i, i+1)
}

// holdOf returns the position in open of thread's hold, or -1.
func (l *ledger) holdOf(thread ThreadIndex) int {
	return slices.IndexFunc(l.open, func(i int) bool { return l.holds[i].thread == thread })
}

func (l *ledger) record(now moment) {
	if !isSemaphore(l.Kind) {
		return
	}
	value := l.count
	if l.Kind == abi.SpinSemaphore || l.Kind == abi.BinarySemaphore {
		value = max(value, 0)
	}
	if n := len(l.values); n == 0 || l.values[n-1].value != value {
		l.values = append(l.values, reading{now, value})
	}
}
