package sched

import (
	"sync/atomic"

	"turnstile/abi"
	"turnstile/arch/amd64"
)

// Tracing says whether events are recorded. The host reads them straight from memory, so they
// survive whatever becomes of the kernel.
var Tracing bool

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

// Record adds an event by the caller, who was at where.
func Record(event abi.Event, where abi.Backtrace) {
	// With interrupts off, no switch comes between this event's place and its time.
	var mine amd64.Lock
	defer mine.Unlock(mine.Lock())
	t, buffer := Current(), amd64.Physical[abi.TraceBuffer](abi.TraceAddress)
	if event.Kind == abi.Requested || event.Kind == abi.Acquired {
		t.traceSpin = event.Kind == abi.Requested
	}
	if place := atomic.AddUint64(&buffer.Count, 1) - 1; place < uint64(len(buffer.Events)) {
		event.Time, event.CPU, event.Thread, event.Handler = int64(amd64.Now()), uint8(t.CPU), abi.ThreadID(t.id), t.inHandler
		copy(event.Stack[:], where.Returns[:])
		buffer.Events[place] = event
	}
}
