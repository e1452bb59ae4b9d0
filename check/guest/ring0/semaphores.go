package ring0

import (
	"turnstile/check/guest/sim"
	"turnstile/check/guest/verdict"
	"turnstile/sync"
	"turnstile/sync/wrong"
)

type semaphore interface {
	Init(value int)
	Wait()
	Signal()
}

// semaphoreTerms are the parts of the contract in which semaphores differ.
type semaphoreTerms struct {
	sleeps, inOrder, counts, fromHandlers bool
}

// A script is what one thread does: W is Wait, S is Signal, and w and s are the same with
// interrupts off. A dot waits until all else is quiet.
type script = string

func Semaphore() {
	s := new(sync.Semaphore)
	terms := semaphoreTerms{sleeps: true, inOrder: true, counts: true, fromHandlers: true}
	semaphoreScenarios(s, new(sync.Semaphore), terms)
	if sim.Scenario("Value, from 2 down to -3 and back") {
		l := newLedger(s, terms, 2)
		l.value = s.Value
		l.run(".W.W.W", ".W", ".W", ".S")
	}
}

func LIFO() {
	semaphoreScenarios(new(wrong.LIFOSemaphore), new(wrong.LIFOSemaphore),
		semaphoreTerms{sleeps: true, inOrder: true, counts: true, fromHandlers: true})
}

func SpinSem() {
	sim.NeverBlock()
	semaphoreScenarios(new(sync.SpinSemaphore), new(sync.SpinSemaphore), semaphoreTerms{counts: true, fromHandlers: true})
}

func Binary() {
	s := new(sync.BinarySemaphore)
	terms := semaphoreTerms{sleeps: true, inOrder: true, fromHandlers: true}
	semaphoreScenarios(s, new(sync.BinarySemaphore), terms)
	for initial := range 2 {
		if sim.Scenario("from %d, 2 Signals with nobody waiting leave one unit", initial) {
			l := newLedger(s, terms, initial)
			l.run("SSWW")
		}
	}
}

func Counting() {
	// Binary semaphores have a check of their own.
	sim.Indivisible("sync.BinarySemaphore")
	s := new(sync.CountingSemaphore)
	terms := semaphoreTerms{sleeps: true, counts: true}
	semaphoreScenarios(s, new(sync.CountingSemaphore), terms)
	if sim.Scenario("3 waiters, 3 signals from 2 threads") {
		newLedger(s, terms, 0).run("W", "W", "W", "SS", "S")
	}
	if sim.Scenario("with no help from anything but binary semaphores") {
		sim.OnlyThrough("sync.BinarySemaphore")
		newLedger(s, terms, 1).run("WS", "WS")
	}
}

func semaphoreScenarios(s, other semaphore, terms semaphoreTerms) {
	if terms.sleeps && sim.Scenario("1 waiter, signalled once it sleeps") {
		newLedger(s, terms, 0).run("W")
	}
	if sim.Scenario("1 waiter, 1 signal") {
		newLedger(s, terms, 0).run("W", "S")
	}
	if sim.Scenario("as a lock: 2 threads, 2 rounds each, with interrupts on and off") {
		newLedger(s, terms, 1).run("WSws", "wsWS")
	}
	if sim.Scenario("as a lock: 2 threads on one CPU, 2 rounds each") {
		sim.OneCPU()
		newLedger(s, terms, 1).run("WSWS", "WSWS")
	}
	if terms.fromHandlers && sim.Scenario("a handler signals the thread that it interrupts") {
		l := newLedger(s, terms, 0)
		l.handler = true
		l.run("WSW")
	}
	if terms.sleeps && sim.Scenario("3 waiters, 1 signal, and the rest once they sleep") {
		newLedger(s, terms, 0).run("W", "W", "W", "S")
	}
	if terms.sleeps && sim.Scenario("2 sleeping waiters, 2 signals in a row") {
		newLedger(s, terms, 0).run("W", "W", ".SS")
	}
	if sim.Scenario("as a lock: 3 threads, 2, 1 and 1 rounds") {
		newLedger(s, terms, 1).run("WSWS", "WS", "WS")
	}
	if terms.sleeps && sim.Scenario("%d waiters of rising priority, who come and are let out one by one", maxThreads-1) {
		newLedger(s, terms, 0).queueUp(maxThreads - 1)
	}
	if terms.counts {
		countingScenarios(s, terms)
	}
	if terms.sleeps && sim.Scenario("2 semaphores with a waiter each, signalled in turn") {
		apart(s, other)
	}
	if sim.Scenario("2 threads take turns through 2 semaphores, 2 rounds") {
		pingPong(s, other)
	}
}

func countingScenarios(s semaphore, terms semaphoreTerms) {
	if sim.Scenario("2 waiters, 2 signals") {
		newLedger(s, terms, 0).run("W", "W", "S", "S")
	}
	if sim.Scenario("from 2: 3 threads, 2, 1 and 1 rounds") {
		newLedger(s, terms, 2).run("WSWS", "WS", "WS")
	}
	if sim.Scenario("from 3: 2 threads wait 6 times while a third signals 3 times") {
		newLedger(s, terms, 3).run("WWW", "WWW", "SSS")
	}
	if terms.sleeps && sim.Scenario("from 1: 2 threads wait 5 times while a third signals twice") {
		newLedger(s, terms, 1).run("WWW", "WW", "SS")
	}
	if sim.Scenario("from 257: 2 threads wait twice each") {
		newLedger(s, terms, 257).run("WW", "WW")
	}
	if terms.fromHandlers && sim.Scenario("2 CPUs and a handler all signal") {
		l := newLedger(s, terms, 0)
		l.handler = true
		l.run("SWW", "SW")
	}
}

func apart(first, second semaphore) {
	sim.Label(first, "first")
	sim.Label(second, "second")
	sim.IfAllAsleep(verdict.LostWakeup)
	signalled := 0
	for thread, s := range []semaphore{first, second} {
		s.Init(0)
		sim.Thread(names[thread], func() {
			s.Wait()
			if signalled <= thread {
				sim.Fail(verdict.DidNotWait, "%s returns from Wait when another semaphore is signalled", names[thread])
			}
		})
	}
	sim.Thread("C", func() {
		for _, s := range []semaphore{first, second} {
			sim.Settle()
			signalled++
			s.Signal()
		}
	})
}

func pingPong(ping, pong semaphore) {
	sim.Label(ping, "ping")
	sim.Label(pong, "pong")
	sim.IfAllAsleep(verdict.LostWakeup)
	ping.Init(1)
	pong.Init(0)
	turn := 0
	for thread, pair := range [][2]semaphore{{ping, pong}, {pong, ping}} {
		sim.Thread(names[thread], func() {
			for range 2 {
				pair[0].Wait()
				if turn != thread {
					sim.Fail(verdict.DidNotWait, "%s returns from Wait on a semaphore that has no unit", names[thread])
				}
				sim.Step()
				turn = 1 - thread
				pair[1].Signal()
			}
		})
	}
}
