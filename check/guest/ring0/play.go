package ring0

import (
	"turnstile/arch/amd64"
	"turnstile/check/guest/sim"
	"turnstile/check/guest/verdict"
	"turnstile/sched"
	"turnstile/sync"
)

// An actor is a thread's base priority and what it does.
type actor struct {
	base sched.Priority
	ops  []op
}

type verb int

const (
	locks verb = iota
	unlocks
	setsBase
	inspects
	follows
)

type op struct {
	verb          verb
	subject, arg  int
	interruptsOff bool
}

func lock(mutex int) op   { return op{verb: locks, subject: mutex} }
func unlock(mutex int) op { return op{verb: unlocks, subject: mutex} }
func setBase(to int) op   { return op{verb: setsBase, arg: to} }

// inspect checks every priority, once all is quiet.
func inspect() op { return op{verb: inspects} }

// after waits until a thread has begun so many of its ops.
func after(thread, ops int) op { return op{verb: follows, subject: thread, arg: ops} }

func masked(o op) op {
	o.interruptsOff = true
	return o
}

func round(mutex int) []op { return []op{lock(mutex), unlock(mutex)} }
func held(mutex int) []op  { return []op{lock(mutex), inspect(), unlock(mutex)} }

// A play is some mutexes, and what is known of the threads that use them.
type play struct {
	mutex            *[7]sync.Mutex
	stepwise         bool
	ignorePriorities bool

	owner [7]int
	heir  [7]int // who must get it next
	cast  []part
}

type part struct {
	thread   *sched.Thread
	base     sched.Priority
	begun    int
	awaits   int
	position int // how many waited for the same mutex before it, and still do
}

// oneAtATime lets each op run until all is quiet again, so that every priority and every grant
// has one right answer. The ops of different threads come in every order.
func oneAtATime(actors ...actor) *play { return stage(true, actors) }

// allAtOnce interleaves the insides of the ops too.
func allAtOnce(actors ...actor) { stage(false, actors) }

func stage(stepwise bool, actors []actor) *play {
	sim.IfAllAsleep(verdict.LostWakeup)
	p := &play{mutex: new([7]sync.Mutex), stepwise: stepwise, cast: make([]part, len(actors))}
	sim.Label(p.mutex, "mutex")
	for m := range p.owner {
		p.owner[m], p.heir[m] = nobody, nobody
	}
	for thread, a := range actors {
		p.cast[thread] = part{base: a.base, awaits: nobody}
		sim.Thread(names[thread], func() {
			p.cast[thread].thread = sched.Current()
			startAt(a.base)
			for _, o := range a.ops {
				p.perform(thread, o)
			}
		})
	}
	return p
}

func (p *play) perform(me int, o op) {
	if o.verb == follows {
		for p.cast[o.subject].begun < o.arg {
			sim.Settle()
		}
		p.cast[me].begun++
		return
	}
	if p.stepwise || o.verb == inspects {
		sim.Settle()
		p.checkPriorities()
	} else {
		sim.Step()
	}
	p.cast[me].begun++
	if o.interruptsOff {
		amd64.DisableInterrupts()
		sim.KeepInterruptsOff(true)
	}
	switch o.verb {
	case locks:
		p.lock(me, o.subject)
		expectInterrupts(!o.interruptsOff, "Lock")
	case unlocks:
		p.unlock(me, o.subject)
		expectInterrupts(!o.interruptsOff, "Unlock")
	case setsBase:
		sim.NoteNumber("sets its base priority to ", o.arg)
		p.cast[me].base = sched.Priority(o.arg)
		sched.SetPriority(p.cast[me].base)
	}
	sim.KeepInterruptsOff(false)
	amd64.EnableInterrupts()
}

func (p *play) lock(me, m int) {
	for i := range p.cast {
		if p.stepwise && p.cast[i].awaits == m {
			p.cast[me].position++
		}
	}
	p.cast[me].awaits = m
	sim.NoteNumber("calls Lock on mutex ", m)
	p.mutex[m].Lock()
	sim.NoteNumber("OWNS mutex ", m)
	if p.owner[m] != nobody {
		sim.Fail(verdict.TwoInside, "%s returns from Lock while %s still owns the mutex", names[me], names[p.owner[m]])
	}
	if heir := p.heir[m]; heir != nobody && heir != me {
		sim.Fail(verdict.GrantOrder, "%s (priority %d) gets the mutex ahead of %s (priority %d); "+
			"it should go to the highest waiter, the earliest among equals",
			names[me], p.priority(me), names[heir], p.priority(heir))
	}
	for i := range p.cast {
		if other := &p.cast[i]; other.awaits == m && other.position > p.cast[me].position {
			other.position--
		}
	}
	p.owner[m], p.heir[m], p.cast[me].awaits, p.cast[me].position = me, nobody, nobody, 0
}

func (p *play) unlock(me, m int) {
	for i := range p.cast {
		waiter := &p.cast[i]
		if heir := p.heir[m]; p.stepwise && waiter.awaits == m && (heir == nobody || p.priority(i) > p.priority(heir) ||
			p.priority(i) == p.priority(heir) && waiter.position < p.cast[heir].position) {
			p.heir[m] = i
		}
	}
	p.owner[m] = nobody
	sim.NoteNumber("calls Unlock on mutex ", m)
	p.mutex[m].Unlock()
	for _, owner := range p.owner {
		if owner == me {
			return
		}
	}
	// With nothing held there is no doubt what its priority should be, quiet or not.
	p.checkPriority(me)
}

// priority is what the contract gives a thread.
func (p *play) priority(thread int) sched.Priority {
	priority := p.cast[thread].base
	for i := range p.cast {
		waiter := &p.cast[i]
		if waiter.awaits != nobody && p.owner[waiter.awaits] == thread {
			priority = max(priority, p.priority(i))
		}
	}
	return priority
}

func (p *play) checkPriorities() {
	for i := range p.cast {
		waiter := &p.cast[i]
		if waiter.awaits != nobody && p.owner[waiter.awaits] == nobody {
			sim.Fail(verdict.LostWakeup, "%s is still asleep in Lock, though nobody owns the mutex", names[i])
		}
	}
	for thread := range p.cast {
		p.checkPriority(thread)
	}
}

func (p *play) checkPriority(thread int) {
	sim.Peek(true)
	got, want := p.cast[thread].thread.Priority(), p.priority(thread)
	sim.Peek(false)
	if p.ignorePriorities || got == want {
		return
	}
	why := "it keeps a boost that no waiter lends it"
	if got < want {
		why = "it lacks the boost of a thread that waits for it, so a thread in between could hold both up"
	}
	sim.Fail(verdict.WrongPriority, "%s has priority %d and should have %d: %s", names[thread], got, want, why)
}
