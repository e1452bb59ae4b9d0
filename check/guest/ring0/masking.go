package ring0

import (
	"turnstile/arch/amd64"
	"turnstile/check/guest/sim"
	"turnstile/sync"
)

// A maskingLock holds interrupts off.
type maskingLock interface {
	Lock()
	Unlock()
}

// How a caller arrives.
const on, off = true, false

func IRQ() {
	lock, inner := new(sync.IRQLock), new(sync.IRQLock)
	sim.OneCPU()
	nesting(lock, inner)
	withHandler(lock)
	if sim.Scenario("3 threads and a handler on one CPU, 2 rounds each") {
		takeTurns(lock, [][]bool{{on, off}, {off, on}, {on, on}}, true)
	}
}

func SpinLock() {
	lock, inner := new(sync.SpinLock), new(sync.SpinLock)
	nesting(lock, inner)
	withHandler(lock)
	if sim.Scenario("2 CPUs, 3 rounds each, arriving with interrupts on and off") {
		takeTurns(lock, [][]bool{{on, off, on}, {off, on, on}}, false)
	}
	if sim.Scenario("2 CPUs, each with a lock of its own, one arriving with interrupts off") {
		sim.Thread("A", func() { nest([]maskingLock{lock}) })
		sim.Thread("B", func() { withInterrupts(off, func() { nest([]maskingLock{inner}) }) })
	}
	if sim.Scenario("2 threads and a handler on one CPU, 2 rounds each") {
		sim.OneCPU()
		takeTurns(lock, [][]bool{{on, off}, {on, on}}, true)
	}
	if sim.Scenario("2 CPUs and a handler, 2 rounds each") {
		takeTurns(lock, [][]bool{{on, on}, {off, on}}, true)
	}
	if sim.Scenario("3 CPUs, 2 rounds each") {
		takeTurns(lock, [][]bool{{on, off}, {off, on}, {on, on}}, false)
	}
}

func nesting(lock, inner maskingLock) {
	sim.Label(lock, "lock")
	sim.Label(inner, "inner")
	if sim.Scenario("1 thread, 2 locks, arriving with interrupts on and off") {
		sim.Thread("A", func() {
			for _, arrival := range []bool{on, off, on} {
				withInterrupts(arrival, func() { nest([]maskingLock{lock, inner}) })
			}
			nest([]maskingLock{inner, lock})
		})
	}
}

// nest takes the locks in order and releases them in reverse.
func nest(locks []maskingLock) {
	if len(locks) == 0 {
		sim.Step()
		return
	}
	wereOn := amd64.InterruptsOn()
	sim.Note("calls Lock, interrupts ", onOrOff(wereOn))
	locks[0].Lock()
	expectInterrupts(off, "Lock")
	sim.KeepInterruptsOff(true)
	nest(locks[1:])
	sim.KeepInterruptsOff(!wereOn)
	sim.Note("calls Unlock", "")
	locks[0].Unlock()
	expectInterrupts(wereOn, "Unlock")
}

func withHandler(lock maskingLock) {
	if sim.Scenario("1 thread, 2 rounds, and a handler that takes the lock") {
		takeTurns(lock, [][]bool{{on, on}}, true)
	}
}

// takeTurns has a thread for each list of arrivals, and perhaps a handler on the first one's CPU.
func takeTurns(lock maskingLock, arrivals [][]bool, handler bool) {
	sim.DemandProgress()
	sim.NeverBlock()
	var section room
	round := func() {
		wereOn := amd64.InterruptsOn()
		sim.Note("calls Lock, interrupts ", onOrOff(wereOn))
		lock.Lock()
		section.enter()
		expectInterrupts(off, "Lock")
		sim.Step()
		section.leave()
		lock.Unlock()
		expectInterrupts(wereOn, "Unlock")
	}
	for thread, rounds := range arrivals {
		sim.Thread(names[thread], func() {
			for _, arrival := range rounds {
				sim.Step()
				withInterrupts(arrival, round)
			}
		})
	}
	if handler {
		sim.Handler(0, func() {
			sim.Step()
			round()
		})
	}
}
