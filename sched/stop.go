package sched

import (
	"sync/atomic"

	"turnstile/abi"
	"turnstile/arch/amd64"
)

// A program ends in two steps. Stop takes its threads off the CPUs, wherever they are. Once all
// CPUs are idle the monitor wakes, reports what it finds, and calls Reset.

// Cause is why a program stopped.
type Cause int32

// The causes.
const (
	Exited Cause = iota + 1
	Killed
	Deadlocked
	Spinning
	Misused
	NotWritten
	OutOfMemory
	OutOfThreads
	OutOfTime
	Interrupted
)

// Ending tells how a program stopped.
type Ending struct {
	Cause  Cause
	Number int    // the exit status, the signal or the lab
	Text   string // the misuse, or the function that is not written

	// For Quit: who called it, and from where.
	Thread    *Thread
	InHandler bool
	SpinLock  uintptr
	Calls     abi.Backtrace
}

var (
	claimed  atomic.Bool // somebody is writing ending
	stopping atomic.Bool // and has finished
	ending   Ending
	running  bool // a program has begun, and the monitor has not been told of its end
)

func stopped() bool { return stopping.Load() }

// Begin starts a program with its first thread.
func Begin(first *Thread) {
	running, moved = true, true
	amd64.SetWatchdog(true)
	first.Start()
}

// Stop stops the program. The first cause stands. It never waits, so an NMI may call it.
func Stop(why Ending) {
	var mine amd64.Lock // nobody else can hold it; it keeps the caller from being stopped halfway
	defer mine.Unlock(mine.Lock())
	if !claimed.Swap(true) {
		ending = why
		stopping.Store(true)
		amd64.KickAll()
	}
}

// Quit stops the program from inside. It does not return.
func Quit(why Ending) {
	t := Current()
	why.Thread, why.InHandler, why.SpinLock, why.Calls = t, t.inHandler, t.HeldSpinLock(), t.Backtrace(nil)
	Stop(why)
	for !stopped() { // another CPU's Stop came first
		amd64.Relax()
	}
	lock.Lock()
	if t.Role == Idle {
		abandonHandler(nil)
	}
	leave(abi.Ready)
}

// Misuse ends the program because the caller broke a primitive's rules. what completes a sentence
// that starts with the thread's name. It does not return.
func Misuse(what string) { Quit(Ending{Cause: Misused, Text: what}) }

// Unwritten ends the program because it needs a function that is left as an exercise.
// It does not return.
func Unwritten(function string, lab int) {
	Quit(Ending{Cause: NotWritten, Text: function, Number: lab})
}

// stuckHandlers is where each CPU's idle thread was, if a handler hung on its stack.
var stuckHandlers [abi.MaxCPUs]abi.Backtrace

func abandonHandler(f *amd64.Frame) {
	t := Current()
	stuckHandlers[t.CPU], t.inHandler = t.Backtrace(f), false
	amd64.Restart()
}

// LastOn tells what a CPU was doing when the program stopped: running a thread, or a handler
// (t is nil), or nothing (where is empty too).
func LastOn(cpu int) (t *Thread, where abi.Backtrace) { return cpus[cpu].last, stuckHandlers[cpu] }

// noticeEnd wakes the monitor once the program has come to rest. With nothing running, nothing
// ready and no timer set, nothing can ever happen again: that is a deadlock.
func noticeEnd() {
	if running && (stopped() || readyLevels == 0 && timers == nil) && allIdle() {
		if Stop(Ending{Cause: Deadlocked}); stopped() {
			running = false
			ThreadAt(monitorID).unpark()
		}
	}
}

// Ended returns how the program ended, or nil if it has not come to rest. The monitor calls it.
func Ended() *Ending {
	defer lock.Unlock(lock.Lock())
	if running {
		return nil
	}
	return &ending
}

// Reset forgets the threads of a program that has Ended.
func Reset() {
	amd64.SetWatchdog(false)
	defer lock.Unlock(lock.Lock())
	clear(ready[:])
	clear(stuckHandlers[:])
	readyLevels, timers, Narrator, EndID, usableCPUs = 0, nil, nil, FirstID, amd64.CPUs()
	for i := range cpus {
		// A thread may have been left anywhere, even between taking a tick and asking for the next.
		c := &cpus[i]
		*c = cpu{id: i, current: c.current, since: c.since, tickAt: amd64.Never, slice: timeSlice}
	}
	stopping.Store(false)
	claimed.Store(false)
}

// WakeMonitor tells the monitor that there is input.
func WakeMonitor() { Unpark(ThreadAt(monitorID)) }

// HoldStill keeps every thread in its state until Release, which takes its result.
func HoldStill() (wereOn bool) { return lock.Lock() }

// Release ends a HoldStill.
func Release(wereOn bool) { lock.Unlock(wereOn) }
