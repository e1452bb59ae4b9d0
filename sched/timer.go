package sched

import (
	"turnstile/arch/amd64"
)

// Timer is something that is due at a certain time.
type Timer struct {
	when    amd64.Time
	pending bool
	next    *Timer
	sleeper *Thread               // the thread to unpark, or else
	target  interface{ Expire() } // whom to call, in the interrupt handler
}

const timeSlice = 2 * amd64.Millisecond

var timers *Timer // soonest first; the scheduler's lock guards the list

// Set has the timer's interrupt handler call target.Expire after delay.
// It reports false, and does nothing, if the timer is set already.
func (t *Timer) Set(delay amd64.Time, target interface{ Expire() }) bool {
	defer lock.Unlock(lock.Lock())
	if t.pending {
		return false
	}
	t.target = target
	t.set(After(delay))
	return true
}

func (t *Timer) set(when amd64.Time) {
	link := &timers
	if t.pending {
		for *link != t {
			link = &(*link).next
		}
		*link, link = t.next, &timers
	}
	if t.when, t.pending = when, when < amd64.Never; t.pending {
		for *link != nil && (*link).when <= when {
			link = &(*link).next
		}
		t.next, *link = *link, t
	}
}

// tickBy makes sure that this CPU, c, gets a tick no later than when.
func (c *cpu) tickBy(when amd64.Time) {
	if when < c.tickAt {
		c.tickAt = when
		amd64.TickIn(when - amd64.Now())
	}
}

// Tick handles the timer's interrupt. An idle CPU gets one only when a Timer is due.
func Tick() {
	lock.Lock()
	t, c, now := Current(), thisCPU(), amd64.Now()
	c.tickAt = amd64.Never
	if amd64.Header().Seeded {
		c.slice = 2*amd64.Microsecond<<(Random()%8) + amd64.Time(Random()%4096)
	}
	if t.Role != Idle {
		c.tickBy(now + c.slice)
	}
	for timers != nil && timers.when <= now && !t.inHandler {
		due := timers
		if due.sleeper == nil && t.Role == Monitor {
			break // Expire may hang, and must not take the monitor with it
		}
		due.set(amd64.Never)
		t.inHandler = true
		if due.sleeper != nil {
			due.sleeper.unpark()
		} else if !stopped() {
			lock.Unlock(false)
			due.target.Expire()
			lock.Lock()
		}
		t.inHandler = false
	}
	passTurn := amd64.Header().Seeded && Random()%2 == 0
	lock.Unlock(false)
	if passTurn {
		amd64.Relax() // the CPUs share one host thread, and QEMU would let a busy one keep it
	}
}

// InHandler reports whether an interrupt handler is running on t's stack.
func (t *Thread) InHandler() bool { return t.inHandler }

// Random is the next number of the run's one random sequence (SplitMix64). It is not for secrets.
func Random() uint64 {
	state := &amd64.Header().Random
	*state += 0x9e3779b97f4a7c15
	z := (*state ^ *state>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}
