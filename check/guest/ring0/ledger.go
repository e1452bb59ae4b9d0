package ring0

import (
	"turnstile/arch/amd64"
	"turnstile/check/guest/sim"
	"turnstile/check/guest/verdict"
	"turnstile/sched"
)

// A ledger is a semaphore and an account of its units.
type ledger struct {
	semaphore
	semaphoreTerms
	handler bool       // an interrupt on the first thread's CPU signals once
	value   func() int // if not nil, it is checked whenever all is quiet
	asLock  bool

	units    int // put in and not yet taken out
	waiters  set // inside Wait
	line     line
	finished int
}

func newLedger(s semaphore, terms semaphoreTerms, initial int) *ledger {
	sim.Label(s, "s")
	sim.IfAllAsleep(verdict.LostWakeup)
	s.Init(initial)
	return &ledger{semaphore: s, semaphoreTerms: terms, units: initial}
}

func (l *ledger) run(scripts ...script) {
	l.line.threads = len(scripts)
	surplus := l.units
	l.asLock = l.units == 1 && len(scripts) > 1
	for thread, steps := range scripts {
		sim.Thread(names[thread], func() { l.follow(steps) })
		balance := 0
		for i := range len(steps) {
			switch steps[i] {
			case 'W', 'w':
				balance--
			case 'S', 's':
				balance++
			}
		}
		l.asLock = l.asLock && balance == 0
		surplus += balance
	}
	if l.handler {
		surplus++
		sim.Handler(0, func() {
			sim.Step()
			l.signal()
		})
	}
	if surplus < 0 || !l.counts && len(scripts) == 1 && !l.handler {
		sim.Thread(names[len(scripts)], l.rescue)
	}
}

func (l *ledger) queueUp(threads int) {
	l.line.threads = threads
	arrived := 0
	for me := range threads {
		sim.Thread(names[me], func() {
			startAt(sched.Priority(1 + me))
			for sim.Settle(); arrived < me; {
				sim.Settle()
			}
			arrived++
			l.follow("W")
		})
	}
	sim.Thread(names[threads], func() {
		for arrived < threads {
			sim.Settle()
		}
		l.rescue()
	})
}

func (l *ledger) follow(steps script) {
	for i := range len(steps) {
		if steps[i] == '.' {
			l.settle()
			continue
		}
		sim.Step()
		arrival := steps[i] == 'W' || steps[i] == 'S'
		if steps[i] == 'W' || steps[i] == 'w' {
			withInterrupts(arrival, l.wait)
		} else {
			withInterrupts(arrival, l.signal)
		}
	}
	l.finished++
}

// rescue lets out, one at a time, the waiters for whom the scripts have no signal.
func (l *ledger) rescue() {
	for l.settle(); l.finished < l.line.threads; l.settle() {
		if l.waiters != 0 {
			l.signal()
		}
	}
}

func (l *ledger) settle() {
	sim.Settle()
	if l.waiters != 0 && l.units > 0 {
		sim.Fail(verdict.LostWakeup, "%s is still asleep in Wait, though there is a unit for it and every Signal has returned",
			names[l.waiters.first()])
	}
	if l.value == nil {
		return
	}
	// Value takes steps, but nobody else can move before they are over.
	want := l.units - l.waiters.size()
	if got := l.value(); got != want {
		sim.Fail(verdict.WrongValue, "Value returns %d with %d units left and %d threads waiting; it should be %d",
			got, l.units, l.waiters.size(), want)
	}
	expectInterrupts(on, "Value")
}

func (l *ledger) wait() {
	me, wereOn := sim.Self(), amd64.InterruptsOn()
	l.waiters |= 1 << me
	if l.inOrder {
		l.line.arrive(me)
		sim.WatchForWaiting(sim.FirstBlock)
	}
	sim.Note("calls Wait", "")
	l.Wait()
	sim.Note("returns from Wait", "")
	sim.WatchForWaiting(sim.Never)
	l.waiters &^= 1 << me
	l.units--
	switch passed := l.line.leave(me); {
	case l.units < 0 && l.asLock:
		sim.Fail(verdict.TwoInside, "%s returns from Wait while another thread has the only unit", names[me])
	case l.units < 0:
		sim.Fail(verdict.DidNotWait, "%s returns from Wait, though there is no unit for it", names[me])
	case l.units < passed.size():
		sim.Fail(verdict.ArrivalOrder, "%s takes a unit ahead of %s, which was already waiting when %[1]s arrived",
			names[me], names[passed.first()])
	}
	expectInterrupts(wereOn, "Wait")
}

func (l *ledger) signal() {
	wereOn := amd64.InterruptsOn()
	if l.counts || l.waiters != 0 || l.units == 0 {
		l.units++
	}
	sim.Note("calls Signal", "")
	l.Signal()
	expectInterrupts(wereOn, "Signal")
}
