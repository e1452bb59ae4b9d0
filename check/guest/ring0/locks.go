package ring0

import (
	"turnstile/check/guest/sim"
	"turnstile/check/guest/verdict"
	"turnstile/sync"
	"turnstile/sync/wrong"
)

type indexedLock interface {
	Lock(me int)
	Unlock(me int)
}

// fairness is what a lock promises to a thread that waits.
type fairness int

const (
	unwatched fairness = iota
	unfair             // nothing, but the report says if it can be passed over
	bounded            // at most n-1 others enter first
	inOrder            // nobody who arrives later enters first
)

func TAS()  { unfairLock(new(sync.TASLock), new(sync.TASLock)) }
func Swap() { unfairLock(new(sync.SwapLock), new(sync.SwapLock)) }
func CAS()  { unfairLock(new(sync.CASLock), new(sync.CASLock)) }

func unfairLock(lock, other indexedLock) {
	twoThreads(lock, other, unfair)
	if sim.Scenario("3 threads, 2 rounds each") {
		contend(lock, unwatched, []contender{{0, 2}, {3, 2}, {7, 2}})
	}
}

func Ticket() {
	lock := new(sync.TicketLock)
	twoThreads(lock, new(sync.TicketLock), bounded)
	if sim.Scenario("3 threads, 2 rounds each, in order of arrival") {
		contend(lock, inOrder, []contender{{0, 2}, {3, 2}, {7, 2}})
	}
	crowd(lock, inOrder)
	for _, bits := range []int{31, 32} {
		if sim.Scenario("2 threads, 3 rounds each, as the counters pass 2^%d or wrap", bits) {
			sim.NearWrap(1<<bits, func() {
				lock.Lock(0)
				lock.Unlock(0)
			})
			contend(lock, unwatched, []contender{{0, 3}, {1, 3}})
		}
	}
}

func Bounded() {
	lock := new(sync.BoundedLock)
	twoThreads(lock, new(sync.BoundedLock), bounded)
	everyIndex(lock)
	if sim.Scenario("3 threads, 2 rounds each") {
		contend(lock, bounded, []contender{{0, 2}, {3, 2}, {7, 2}})
	}
	crowd(lock, bounded)
}

func Bakery() {
	lock := new(sync.BakeryLock)
	twoThreads(lock, new(sync.BakeryLock), bounded)
	everyIndex(lock)
	if sim.Scenario("3 threads, 1 round each") {
		contend(lock, bounded, []contender{{0, 1}, {3, 1}, {7, 1}})
	}
	if sim.Scenario("3 threads: one waits while two take 2 rounds each") {
		lateComers(lock)
	}
	onlyLoadsAndStores(lock)
}

func Peterson() {
	lock := new(sync.PetersonLock)
	twoThreads(lock, new(sync.PetersonLock), bounded)
	onlyLoadsAndStores(lock)
}

func Flag()    { twoThreads(new(wrong.FlagLock), new(wrong.FlagLock), bounded) }
func NoFence() { twoThreads(new(wrong.UnfencedPetersonLock), new(wrong.UnfencedPetersonLock), bounded) }

func twoThreads(lock, other indexedLock, promise fairness) {
	if sim.Scenario("2 threads, 1 round each") {
		contend(lock, unwatched, []contender{{0, 1}, {1, 1}})
	}
	if sim.Scenario("2 threads, 3 rounds and 1") {
		contend(lock, unwatched, []contender{{0, 3}, {1, 1}})
	}
	if sim.Scenario("2 threads, 3 rounds each") {
		contend(lock, promise, []contender{{0, 3}, {1, 3}})
	}
	if sim.Scenario("2 threads on one CPU, 2 rounds each") {
		sim.OneCPU()
		contend(lock, unwatched, []contender{{0, 2}, {1, 2}})
	}
	if sim.Scenario("1 thread that holds two locks, 20 rounds") {
		sim.Label(lock, "lock")
		sim.Label(other, "other")
		sim.Thread("A", func() {
			for round := range 20 {
				sim.Step()
				me := round / 10
				lock.Lock(me)
				other.Lock(me)
				other.Unlock(me)
				lock.Unlock(me)
			}
		})
	}
}

// everyIndex is for locks that keep something for each thread, and may overlook one.
func everyIndex(lock indexedLock) {
	for _, pair := range [][2]int{{2, 5}, {4, 6}, {3, 7}, {0, 7}} {
		if sim.Scenario("2 threads with me = %d and %d, 2 rounds each", pair[0], pair[1]) {
			contend(lock, bounded, []contender{{pair[0], 2}, {pair[1], 2}})
		}
	}
}

func onlyLoadsAndStores(lock indexedLock) {
	if sim.Scenario("2 threads, with no help from atomic instructions") {
		sim.OnlyLoadsAndStores()
		contend(lock, unwatched, []contender{{0, 1}, {1, 1}})
	}
}

type contender struct{ me, rounds int }

// A contest is one lock and what is known of those who want it.
type contest struct {
	lock     indexedLock
	promise  fairness
	room     room
	line     line
	bypassed [maxThreads]int
}

func newContest(lock indexedLock, promise fairness, threads int) *contest {
	sim.DemandProgress()
	sim.NeverBlock()
	sim.Label(lock, "lock")
	return &contest{lock: lock, promise: promise, line: line{threads: threads}}
}

func contend(lock indexedLock, promise fairness, contenders []contender) {
	c := newContest(lock, promise, len(contenders))
	for thread, who := range contenders {
		sim.Thread(names[thread], func() {
			for range who.rounds {
				c.acquire(who.me)
				c.release(who.me)
			}
		})
	}
}

// crowd has as many threads as the lock must serve. To keep it small, they arrive one by one.
func crowd(lock indexedLock, promise fairness) {
	if !sim.Scenario("%d threads that arrive one by one while the first is inside", sync.MaxThreads) {
		return
	}
	c := newContest(lock, promise, sync.MaxThreads)
	for me := range sync.MaxThreads {
		sim.Thread(names[me], func() {
			for me == 1 && !c.room.occupied || me > 1 && !sim.Waiting(me-1) {
				sim.Step()
			}
			c.acquire(me)
			for me == 0 && !sim.Waiting(sync.MaxThreads-1) {
				sim.Step()
			}
			c.release(me)
		})
	}
}

// lateComers gives two threads the chance to keep a third out between them.
func lateComers(lock indexedLock) {
	c := newContest(lock, bounded, 3)
	started := false
	sim.Thread("A", func() {
		c.acquire(2)
		for !sim.Waiting(1) {
			sim.Step()
		}
		started = true
		c.release(2)
		for range 2 {
			c.acquire(2)
			c.release(2)
		}
	})
	sim.Thread("B", func() {
		for !c.room.occupied {
			sim.Step()
		}
		c.acquire(5)
		c.release(5)
	})
	sim.Thread("C", func() {
		for !started {
			sim.Step()
		}
		for range 2 {
			c.acquire(1)
			c.release(1)
		}
	})
}

func (c *contest) acquire(me int) {
	sim.Step()
	if c.promise == inOrder {
		c.line.arrive(sim.Self())
	}
	if c.promise != unwatched {
		sim.WatchForWaiting(sim.FirstPause)
	}
	sim.NoteNumber("calls Lock, me = ", me)
	c.lock.Lock(me)
	if c.promise != unwatched {
		sim.Step() // others may begin to wait between this thread's winning and its entering
	}
	sim.WatchForWaiting(sim.Never)
	c.room.enter()
	c.judgeEntry(sim.Self())
}

func (c *contest) release(me int) {
	sim.Step()
	c.room.leave()
	c.lock.Unlock(me)
	expectInterrupts(true, "Unlock")
}

func (c *contest) judgeEntry(thread int) {
	if passed := c.line.leave(thread); passed != 0 {
		sim.Fail(verdict.ArrivalOrder, "%s enters before %s, which was already waiting when %[1]s arrived",
			names[thread], names[passed.first()])
	}
	c.bypassed[thread] = 0
	n := c.line.threads
	for other := range n {
		if !sim.Waiting(other) {
			continue
		}
		if c.bypassed[other] < n-1 {
			c.bypassed[other]++
		} else if c.promise == unfair {
			sim.Remark("It is unfair: a waiter can be passed over more than n-1 times. Its contract allows that.")
		} else {
			sim.Fail(verdict.Bypass, "others have entered %d times while %s waits; with %d threads the bound is %d",
				n, names[other], n, n-1)
		}
	}
}
