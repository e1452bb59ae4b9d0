package ring0

import (
	"turnstile/arch/amd64"
	"turnstile/check/guest/sim"
	"turnstile/check/guest/verdict"
	"turnstile/sync"
)

func Cond() {
	// These have checks of their own.
	sim.Indivisible("sync.Mutex")
	sim.Indivisible("sync.Semaphore")
	sim.Indivisible("sync.BinarySemaphore")
	sim.IfAllAsleep(verdict.LostWakeup)
	m := &monitor{mutex: new(sync.Mutex), cond: new([2]sync.Cond)}
	sim.Label(m.mutex, "mutex")
	sim.Label(m.cond, "cond")

	if sim.Scenario("1 waiter, 1 Signal") {
		m.handOver(1, 1, true)
	}
	if sim.Scenario("1 waiter, 1 Signal from outside the mutex") {
		m.handOver(1, 1, false)
	}
	if sim.Scenario("signals are not remembered; Signal wakes one of 3, Broadcast the rest") {
		m.countWakeups()
	}
	if sim.Scenario("%d waiters, who come and are signalled one by one", maxThreads-1) {
		m.queueUp(maxThreads - 1)
	}
	if sim.Scenario("2 threads take turns by Signal, 2 rounds, with interrupts on and off") {
		m.takeTurns(2, 2, 1, false)
	}
	if sim.Scenario("2 threads take turns through 2 condition variables, 2 rounds") {
		m.takeTurns(2, 2, 2, false)
	}
	if sim.Scenario("3 threads take turns by Broadcast, 2 rounds") {
		m.takeTurns(3, 2, 1, true)
	}
	if sim.Scenario("2 waiters, 2 Signals from outside the mutex") {
		m.handOver(2, 2, false)
	}
	if sim.Scenario("2 waiters, 1 Broadcast from outside the mutex") {
		m.handOver(2, 1, false)
	}
}

// A monitor is a mutex, its condition variables and what is known of their users.
type monitor struct {
	mutex *sync.Mutex
	cond  *[2]sync.Cond

	room       room
	waiters    [2]set
	signalled  set // a Signal or Broadcast has overlapped their Wait
	signalling int // calls in progress
}

func (m *monitor) lock() {
	sim.Step()
	m.mutex.Lock()
	m.room.enter()
	sim.Step()
}

func (m *monitor) unlock() {
	m.room.leave()
	m.mutex.Unlock()
}

func (m *monitor) wait(c int) {
	me, wereOn := sim.Self(), amd64.InterruptsOn()
	m.waiters[c] |= 1 << me
	if m.signalling > 0 {
		m.signalled |= 1 << me
	}
	m.room = room{}
	sim.Note("calls Wait", "")
	m.cond[c].Wait(m.mutex)
	sim.Note("returns from Wait", "")
	if !m.signalled.has(me) {
		sim.Fail(verdict.DidNotWait, "%s returns from Wait, though nobody has signalled since it was called", names[me])
	}
	m.waiters[c] &^= 1 << me
	m.signalled &^= 1 << me
	m.room.enter()
	expectInterrupts(wereOn, "Wait")
	sim.Step()
}

func (m *monitor) signal(c int, all bool) {
	sim.Step()
	wereOn := amd64.InterruptsOn()
	m.signalled |= m.waiters[c]
	m.signalling++
	if all {
		sim.Note("calls Broadcast", "")
		m.cond[c].Broadcast()
		expectInterrupts(wereOn, "Broadcast")
	} else {
		sim.Note("calls Signal", "")
		m.cond[c].Signal()
		expectInterrupts(wereOn, "Signal")
	}
	m.signalling--
}

// handOver has each taker wait for an item. A giver with more than one to give broadcasts.
func (m *monitor) handOver(takers, givers int, insideMutex bool) {
	items, each := 0, takers/givers
	for thread := range takers {
		sim.Thread(names[thread], func() {
			m.lock()
			for items == 0 {
				m.wait(0)
			}
			items--
			m.unlock()
		})
	}
	for thread := range givers {
		sim.Thread(names[takers+thread], func() {
			m.lock()
			items += each
			if insideMutex {
				m.signal(0, each > 1)
			}
			m.unlock()
			if !insideMutex {
				m.signal(0, each > 1)
			}
		})
	}
}

// takeTurns has each thread signal and at once wait again, so that it could take its own signal.
func (m *monitor) takeTurns(threads, rounds, conds int, broadcast bool) {
	turn := threads - 1
	for me := range threads {
		sim.Thread(names[me], func() {
			withInterrupts(me != 1, func() {
				m.lock()
				for range rounds {
					for turn != me {
						m.wait(me % conds)
					}
					turn = (me + 1) % threads
					m.signal(turn%conds, broadcast)
				}
				m.unlock()
			})
		})
	}
}

func (m *monitor) countWakeups() {
	open := false
	for me := range 3 {
		sim.Thread(names[me], func() {
			for !open {
				sim.Settle()
			}
			m.lock()
			m.wait(0)
			if me == 0 {
				m.wait(1)
			}
			m.unlock()
		})
	}
	sim.Thread("D", func() {
		m.signal(0, false)
		m.signal(0, true)
		open = true
		for m.waiters[0].size() < 3 {
			sim.Settle()
		}
		m.expectWaiting(3, "no signal")
		m.signal(0, false)
		m.expectWaiting(2, "one Signal")
		m.signal(0, true)
		m.expectWaiting(0, "Broadcast")
		m.signal(1, false)
	})
}

func (m *monitor) queueUp(threads int) {
	arrived := 0
	for me := range threads {
		sim.Thread(names[me], func() {
			for sim.Settle(); arrived < me; {
				sim.Settle()
			}
			arrived++
			m.lock()
			m.wait(0)
			m.unlock()
		})
	}
	sim.Thread(names[threads], func() {
		for arrived < threads {
			sim.Settle()
		}
		m.expectWaiting(threads, "no signal")
		for signals := range threads {
			m.signal(0, false)
			m.expectWaiting(threads-signals-1, "a Signal")
		}
	})
}

func (m *monitor) expectWaiting(waiters int, after string) {
	sim.Settle()
	if left := m.waiters[0].size(); left > waiters {
		sim.Fail(verdict.LostWakeup, "%d threads still wait after %s; it should be %d", left, after, waiters)
	} else if left < waiters {
		sim.Fail(verdict.DidNotWait, "only %d threads still wait after %s; it should be %d", left, after, waiters)
	}
}
