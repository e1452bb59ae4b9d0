package ring0

import (
	"turnstile/check/guest/sim"
	"turnstile/check/guest/verdict"
	"turnstile/sched"
	"turnstile/sync"
)

func Mutex() {
	if sim.Scenario("a second thread sleeps until the first unlocks") {
		oneAtATime(actor{10, []op{lock(0), after(1, 2), unlock(0)}}, actor{10, []op{after(0, 1), lock(0)}}).ignorePriorities = true
	}
	misuses()
	inheritance()
	if sim.Scenario("low, medium and high on one CPU, run by priority: medium never holds high up") {
		inversion()
	}
	if sim.Scenario("2 threads, 2 rounds each, with interrupts on and off") {
		allAtOnce(
			actor{10, []op{lock(0), unlock(0), masked(lock(0)), masked(unlock(0))}},
			actor{20, []op{masked(lock(0)), unlock(0), lock(0), masked(unlock(0))}})
	}
	if sim.Scenario("2 threads on one CPU, 2 rounds each") {
		sim.OneCPU()
		allAtOnce(actor{10, append(round(0), round(0)...)}, actor{20, append(round(0), round(0)...)})
	}
	if sim.Scenario("3 threads of different priorities, 1 round each") {
		allAtOnce(actor{10, held(0)}, actor{20, held(0)}, actor{30, held(0)})
	}
	if sim.Scenario("3 threads form a chain over 2 mutexes, all at once") {
		allAtOnce(actor{10, round(0)}, actor{20, []op{lock(1), lock(0), inspect(), unlock(0), unlock(1)}}, actor{30, round(1)})
	}
	if sim.Scenario("3 threads, all at once: one holds 2 mutexes that the others want") {
		allAtOnce(actor{10, []op{lock(0), lock(1), unlock(0), inspect(), unlock(1)}}, actor{30, round(0)}, actor{20, round(1)})
	}
	if sim.Scenario("3 threads, all at once: the end of a chain is boosted as it forms") {
		allAtOnce(actor{10, held(0)}, actor{20, []op{lock(1), lock(0), unlock(1), unlock(0)}}, actor{30, round(1)})
	}
}

func inheritance() {
	if sim.Scenario("an owner that was handed the mutex is boosted too") {
		oneAtATime(
			actor{10, []op{lock(0), after(1, 2), unlock(0)}},
			actor{15, []op{after(0, 1), lock(0), after(2, 2), unlock(0)}},
			actor{20, []op{after(0, 3), lock(0), unlock(0)}})
	}
	if sim.Scenario("3 threads come in every order: waiters lift the holder, and acquire highest first") {
		oneAtATime(actor{10, round(0)}, actor{20, round(0)}, actor{30, round(0)})
	}
	if sim.Scenario("4 threads come in every order: equals acquire in order of arrival") {
		oneAtATime(actor{10, round(0)}, actor{20, round(0)}, actor{20, round(0)}, actor{20, round(0)})
	}
	for first := range 2 {
		if sim.Scenario("a holder of 2 mutexes, with a waiter for each, releases mutex[%d] first", first) {
			oneAtATime(actor{10, []op{lock(0), lock(1), unlock(first), unlock(1 - first)}},
				actor{20, round(0)}, actor{30, round(1)})
		}
	}
	if sim.Scenario("a holder of 3 mutexes, with a waiter for each, releases the middle one first") {
		oneAtATime(actor{5, []op{lock(0), lock(1), lock(2), unlock(1), unlock(2), unlock(0)}},
			actor{20, round(0)}, actor{30, round(1)}, actor{10, round(2)})
	}
	if sim.Scenario("a holder lowers its own base priority") {
		oneAtATime(actor{15, []op{lock(0), setBase(5), unlock(0)}}, actor{20, round(0)}, actor{10, round(0)})
	}
	if sim.Scenario("a new owner lowers its own base priority while another still waits") {
		oneAtATime(actor{5, round(0)}, actor{20, []op{lock(0), setBase(1), unlock(0)}}, actor{10, round(0)})
	}
	if sim.Scenario("4 threads come in every order: a boost along a chain moves a waiter up") {
		oneAtATime(actor{5, round(0)}, actor{10, []op{lock(1), lock(0), unlock(1), unlock(0)}},
			actor{20, round(0)}, actor{30, round(1)})
	}
	if sim.Scenario("a boost passes along a chain of 7 owners") {
		chain := []actor{{1, []op{lock(0), after(7, 2), unlock(0)}}}
		for i := 1; i < 7; i++ {
			chain = append(chain, actor{sched.Priority(1 + 3*i),
				[]op{after(i-1, min(2*i-1, 3)), lock(i), lock(i - 1), unlock(i - 1), unlock(i)}})
		}
		oneAtATime(append(chain, actor{30, []op{after(6, 3), lock(6), unlock(6)}})...)
	}
}

func inversion() {
	sim.OneCPU()
	sim.ByPriority()
	mutex := new(sync.Mutex)
	sim.Label(mutex, "mutex")
	var medium, high *sched.Thread
	highIsDone := false
	sim.Thread("Low", func() {
		startAt(10)
		sim.Step()
		sim.Note("calls Lock", "")
		mutex.Lock()
		sched.Wakeup(high)
		sched.Wakeup(medium)
		sim.Note("calls Unlock", "")
		mutex.Unlock()
	})
	sim.Thread("Medium", func() {
		startAt(20)
		medium = sched.Current()
		sched.Block(nil)
		sim.Step()
		sim.Note("runs", "")
		if !highIsDone {
			sim.Fail(verdict.WrongPriority, "Medium runs while High still waits for Low: a priority inversion")
		}
	})
	sim.Thread("High", func() {
		startAt(30)
		high = sched.Current()
		sched.Block(nil)
		sim.Note("calls Lock", "")
		mutex.Lock()
		sim.Note("OWNS the mutex", "")
		highIsDone = true
		mutex.Unlock()
	})
}

func misuses() {
	mutex := new(sync.Mutex)
	sim.Label(mutex, "mutex")
	commit := func(misuse string, call func()) {
		sim.Step()
		sim.ExpectRefusal(misuse)
		sim.Note(misuse, "")
		call()
		sim.Fail(verdict.NotRefused, "%s %s, and the call returns instead of calling sched.Misuse", sim.Name(sim.Self()), misuse)
	}
	if sim.Scenario("unlocking another thread's mutex is refused") {
		sim.Thread("A", func() {
			sim.Note("calls Lock", "")
			mutex.Lock()
		})
		sim.Thread("B", func() {
			sim.Settle()
			commit("unlocks a Mutex that A holds", mutex.Unlock)
		})
	}
	if sim.Scenario("unlocking a mutex that was never locked is refused") {
		sim.Thread("A", func() { commit("unlocks a Mutex that is not held", mutex.Unlock) })
	}
	if sim.Scenario("unlocking twice is refused") {
		sim.Thread("A", func() {
			mutex.Lock()
			sim.Note("calls Lock, and then Unlock", "")
			mutex.Unlock()
			commit("unlocks a Mutex a second time", mutex.Unlock)
		})
	}
	if sim.Scenario("locking twice is refused") {
		sim.Thread("A", func() {
			mutex.Lock()
			commit("locks a Mutex that it already holds", mutex.Lock)
		})
	}
}
