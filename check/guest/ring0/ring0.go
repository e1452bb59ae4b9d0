// Package ring0 holds the scenarios for sync/. Each exported function is one target's: it offers
// its scenarios to sim.Scenario, smallest first, and sets up the one that is picked.
// They look only at what a primitive does, never at its fields.
package ring0

import (
	"turnstile/arch/amd64"
	"turnstile/check/guest/sim"
	"turnstile/check/guest/verdict"
	"turnstile/sched"
)

const (
	maxThreads = 10
	nobody     = -1
)

var names = [maxThreads]string{"A", "B", "C", "D", "E", "F", "G", "H", "I", "J"}

// A set is of thread numbers.
type set uint

func (s set) has(thread int) bool { return s>>thread&1 != 0 }

func (s set) size() (n int) {
	for ; s != 0; s &= s - 1 {
		n++
	}
	return n
}

func (s set) first() (thread int) {
	for !s.has(thread) {
		thread++
	}
	return thread
}

// A line keeps track of who was already waiting when each thread arrived.
type line struct {
	threads int
	ahead   [maxThreads]set
}

func (l *line) arrive(me int) {
	for other := range l.threads {
		if sim.Waiting(other) {
			l.ahead[me] |= 1 << other
		}
	}
}

// leave returns those who came before me and are still there.
func (l *line) leave(me int) (passed set) {
	passed, l.ahead[me] = l.ahead[me], 0
	for other := range l.threads {
		l.ahead[other] &^= 1 << me
	}
	return passed
}

// A room is a critical section. The zero value is empty.
type room struct {
	occupied bool
	occupant int
}

func (r *room) enter() {
	sim.Note("ENTERS", "")
	if r.occupied {
		sim.Fail(verdict.TwoInside, "%s enters while %s is still inside", sim.Name(sim.Self()), sim.Name(r.occupant))
	}
	*r = room{true, sim.Self()}
}

func (r *room) leave() {
	*r = room{}
	sim.Note("LEAVES", "")
}

// startAt gives the caller its first priority, without a step.
func startAt(priority sched.Priority) {
	sim.Peek(true)
	sched.SetPriority(priority)
	sim.Peek(false)
}

// withInterrupts runs body as a caller that has interrupts on, or off and wants them left so.
func withInterrupts(on bool, body func()) {
	if on {
		body()
		return
	}
	amd64.DisableInterrupts()
	sim.KeepInterruptsOff(true)
	body()
	sim.KeepInterruptsOff(false)
	amd64.EnableInterrupts()
}

func expectInterrupts(on bool, after string) {
	if amd64.InterruptsOn() != on {
		sim.Fail(verdict.Interrupts, "%s has interrupts %s after %s; they should be %s",
			sim.Name(sim.Self()), onOrOff(!on), after, onOrOff(on))
	}
}

func onOrOff(on bool) string {
	if on {
		return "on"
	}
	return "off"
}
