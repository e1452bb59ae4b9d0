package abi

// TraceVersion is the version of the layout of TraceBuffer and Event.
const TraceVersion = 1

// TraceAddress is the physical address of the TraceBuffer, where the host reads it after the run.
const TraceAddress = MemorySize - 32<<20

// TraceBuffer holds the events of one run, in the order they were recorded.
type TraceBuffer struct {
	Version uint64
	Count   uint64 // events offered; those past len(Events) were dropped
	Events  [400_000]Event
}

// ThreadID is a thread's slot in the kernel. A slot is reused after its thread has ended.
type ThreadID uint16

// Event is one thing that Thread did. Its Kind says what Subject and Value mean.
type Event struct {
	Time    int64 // nanoseconds since boot
	Kind    EventKind
	CPU     uint8
	Thread  ThreadID
	Subject uint16
	Object  ObjectKind // for ObjectNamed
	Handler bool       // an interrupt handler did it, while Thread happened to be running
	Value   int64
	Name    Name       // for ThreadNamed and ObjectNamed
	Stack   [8]Address // return addresses, innermost first; 0 where there are no more
}

// EventKind says what happened.
type EventKind uint8

// A slot belongs to the idle loop, the monitor or the Go runtime, except between its
// ThreadNamed and its ThreadEnded.
const (
	Unfinished      EventKind = iota // the run ended while this event was being written
	ThreadNamed                      // Value is its priority
	ThreadEnded                      //
	ObjectNamed                      // Subject is the new object's handle, Value its value
	Switched                         // the CPU goes to thread Subject; Value is Thread's new State
	Woke                             // Thread made thread Subject ready
	Spun                             // the first Pause since Requested
	Requested                        // Wait or Lock was called on object Subject
	Acquired                         // and has returned
	Released                         // Signal, Broadcast or Unlock was called on object Subject
	PriorityChanged                  // Value is the new effective priority of thread Subject
)

// State is what a thread is doing.
type State uint8

// The states of a thread.
const (
	Free    State = iota // the slot is unused
	Ready                // waits for a CPU
	Running              //
	Blocked              // in Block, until a Wakeup
	Parked               // waits for time, input, another thread's end or the Go runtime
)
