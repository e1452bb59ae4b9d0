package sched

import (
	"turnstile/abi"
	"turnstile/arch/amd64"
)

// cpu is the scheduler's view of one CPU. The scheduler's lock guards it.
type cpu struct {
	id          int
	current     *Thread
	since       amd64.Time // when current began to run
	tickAt      amd64.Time // when its timer next fires
	slice       amd64.Time // the time between ticks
	kicked      bool       // told to choose again, and has not yet
	helperTicks int        // ticks that have found a helper here since the program last had a turn
	last        *Thread    // who it was running when the program was stopped
	watchdog
}

var (
	cpus       [abi.MaxCPUs]cpu
	usableCPUs int // the program runs on the first so many
)

func thisCPU() *cpu { return &cpus[amd64.Here().CPU] }

// Run turns the caller, a CPU that has just booted, into that CPU's idle thread.
// first, if not nil, is a New thread to start.
func Run(first *Thread) {
	lock.Lock()
	t := Current()
	*t = Thread{Stack: t.Stack, id: t.CPU, body: idle, level: idleLevel, State: abi.Running, Name: abi.NameOf("idle")}
	cpus[t.CPU] = cpu{id: t.CPU, current: t, tickAt: amd64.Never, slice: timeSlice}
	amd64.On.Start, amd64.On.Pause = firstStep, spin
	usableCPUs = amd64.CPUs()
	if first != nil {
		first.unpark()
	}
	amd64.Restart()
}

// leave gives up the CPU, leaving the caller in the given state. The lock is held on entry and,
// if the thread ever runs again, on return.
func leave(state abi.State) {
	from, c := Current(), thisCPU()
	from.State = state
	if state != abi.Ready {
		handovers++
	} else if from.Role != Idle {
		enqueue(from)
	}
	to := c.pick()
	to.State, c.current, c.kicked = abi.Running, to, false
	if to == from {
		return
	}
	if stopped() && from.Role >= Helper {
		c.last = from
	}
	record(abi.Switched, to, int64(state))
	now := amd64.Now()
	from.cpuTime += now - c.since
	c.since = now
	if to.Role != Idle {
		c.tickBy(now + c.slice)
	}
	if state == abi.Ready { // from may deserve another CPU; and if it was the watcher, there is none now
		summonCPU()
	}
	amd64.Switch(&from.Stack, &to.Stack)
}

// summonCPU finds a CPU for the best ready thread: an idle one, or else the one that runs
// the lowest priority, if that is lower.
func summonCPU() {
	if readyLevels != 0 && watcher == nil {
		findCPU()
	}
}

func findCPU() {
	if c := thisCPU(); c.current.Role == Idle && c.eligible() != 0 {
		watcher = c // in a handler, and about to return to its idle loop
		return
	}
	var victim *cpu
	// Helpers neither preempt nor are preempted before the next tick.
	lowest := max((readyLevels &^ (1 << helperLevel)).highest(), Lowest)
	for i := range cpus[:usableCPUs] {
		if c := &cpus[i]; c.current != nil && c.current.level < lowest && (!c.kicked || c.current.Role == Idle) {
			victim, lowest = c, c.current.level
		}
	}
	if victim != nil && victim.eligible() != 0 {
		if victim.kick(); lowest == idleLevel {
			watcher = victim
		}
	}
}

// kick makes c choose again. Sent to the caller's own CPU, it arrives once interrupts are on.
func (c *cpu) kick() {
	c.kicked = true
	amd64.KickCPU(c.id)
}

// Preempt ends an interrupt that arrived at f, by letting a better thread run if there is one.
func Preempt(f *amd64.Frame) {
	defer lock.Unlock(lock.Lock())
	t, c := Current(), thisCPU()
	if c.maskedRounds = 0; t.Role == Idle {
		if t.inHandler && stopped() {
			abandonHandler(f)
		}
		return // the idle loop looks for itself
	}
	if c.kicked = false; t.Role == Helper && f.Vector == amd64.TimerTick {
		c.helperTicks++
	}
	// Only a tick ends a turn among equals.
	if f.Vector == amd64.TimerTick || stopped() || c.id >= usableCPUs ||
		(readyLevels&^(1<<helperLevel)).highest() > t.level {
		t.Interrupted = f
		leave(abi.Ready)
		t.Interrupted = nil
	}
}

// Yield lets other ready threads of the caller's priority run first.
func Yield() {
	defer lock.Unlock(lock.Lock())
	if Current().Role == Helper {
		thisCPU().helperTicks = helpersTurn
	}
	leave(abi.Ready)
}

// YieldToAll is a Yield that lets lower priorities run too.
func YieldToAll() {
	if t := Current(); t.Role == Program && readyLevels&(1<<t.level-1) != 0 {
		Sleep(timeSlice / 4)
	} else {
		Yield()
	}
}

// UseCPUs confines the program to the first count CPUs.
func UseCPUs(count int) {
	defer lock.Unlock(lock.Lock())
	usableCPUs, watcher = count, nil
	amd64.KickAll()
}

// spin runs at every Pause. A fair spinlock crawls while its next holder is off the CPU, so a
// thread that has spun for long takes its tick early: it gives its turn to an equal or, if there
// is none, rests the CPU for a moment, in case the host has no core for the holder's.
func spin() {
	t := Current()
	t.noteWait()
	if t.traceSpin {
		t.traceSpin = false
		record(abi.Spun, t, 0)
	}
	if t.spins++; t.spins%spinsPerTurn != 0 || !amd64.InterruptsOn() {
		return
	}
	lock.Lock()
	if c := thisCPU(); c.eligible().highest() >= t.level {
		leave(abi.Ready)
		lock.Unlock(true)
	} else {
		c.tickBy(amd64.Now() + spinRest)
		lock.Unlock(false)
		amd64.Halt()
	}
}

const (
	spinsPerTurn = 128
	spinRest     = 30 * amd64.Microsecond
)
