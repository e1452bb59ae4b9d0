package sys

import "turnstile/abi"

// Counter is the kernel's one shared counter, which threads raise in ring 0 under a lock.
type Counter struct{}

// NewCounter sets the counter to 0 and gives it a new lock, for so many threads.
func NewCounter(lock abi.LockKind, threads int) Counter {
	call(abi.RaceReset, uintptr(lock), uintptr(threads))
	return Counter{}
}

// Raise adds 1 to the counter, rounds times, as thread number me. It returns the most entries
// that other threads made during one of its waits.
func (Counter) Raise(me, rounds int) (maxBypass int) {
	return int(call(abi.RaceRun, uintptr(me), uintptr(rounds)))
}

// Value reads the counter.
func (Counter) Value() int { return int(call(abi.RaceCount, 0, 0)) }
