package sched

import (
	"sync/atomic"

	"turnstile/abi"
	"turnstile/arch/amd64"
)

// Tracing says whether events are recorded. The host reads them straight from memory, so they
// survive whatever becomes of the kernel.
var Tracing bool

// Narrator, if set, is told of each Block (woken is nil) and each Wakeup.
var Narrator func(woken *Thread)

// threadTrace is what tracing knows of one thread. Only that thread writes it.
type threadTrace struct {
	firstSpinDue bool // it has asked for an object, and not yet spun for it
}

func narrate(woken *Thread) {
	if Narrator != nil {
		Narrator(woken)
	}
}

// StartTracing begins to record.
func StartTracing() {
	amd64.Physical[abi.TraceBuffer](abi.TraceAddress).Version = abi.TraceVersion
	Tracing = true
}

func record(kind abi.EventKind, subject *Thread, value int64) {
	if Tracing {
		recordHere(kind, subject, value)
	}
}

func recordHere(kind abi.EventKind, subject *Thread, value int64) {
	Record(abi.Event{Kind: kind, Subject: uint16(subject.id), Value: value}, Current().Backtrace(nil))
}

// recordSwitch is out of line so that noteSwitch, which every switch calls, is small enough to inline.
//
//go:noinline
func recordSwitch(from, to *Thread) { recordHere(abi.Switched, to, int64(from.State)) }

func (t *Thread) recordFirstSpin() {
	if t.firstSpinDue {
		t.firstSpinDue = false
		record(abi.Spun, t, 0)
	}
}

// Record adds an event by the caller, who was at where.
func Record(event abi.Event, where abi.Backtrace) {
	// With interrupts off, no switch comes between this event's place and its time.
	var mine amd64.Lock
	wereOn := mine.Lock()
	defer mine.Unlock(wereOn)
	t := Current()
	switch event.Kind {
	case abi.Requested:
		t.firstSpinDue = true
	case abi.Acquired:
		t.firstSpinDue = false
	}
	buffer := amd64.Physical[abi.TraceBuffer](abi.TraceAddress)
	place := atomic.AddUint64(&buffer.Count, 1) - 1
	if place >= uint64(len(buffer.Events)) {
		return
	}
	event.Time = int64(amd64.Now())
	event.CPU = uint8(t.CPU)
	event.Thread = abi.ThreadID(t.id)
	event.Handler = t.inHandler
	copy(event.Stack[:], where.Returns[:])
	buffer.Events[place] = event
}
