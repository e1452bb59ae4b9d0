package classic

import (
	"turnstile/check/guest/sim"
	"turnstile/check/guest/verdict"
	"turnstile/userprog/classic"
)

type policy int

const (
	anyOrder policy = iota
	readersFirst
	writersFirst
	fair
)

func ReadersFirst() { readersAndWriters(new(classic.ReadersFirst), readersFirst) }
func WritersFirst() { readersAndWriters(new(classic.WritersFirst), writersFirst) }
func Fair()         { readersAndWriters(new(classic.Fair), fair) }

func readersAndWriters(lock classic.ReadWriteLock, p policy) {
	if sim.Scenario("2 readers") {
		visit(lock, p, []int{1, 1}, nil)
	}
	if sim.Scenario("1 reader, 1 writer, 2 rounds each") {
		visit(lock, anyOrder, []int{2}, []int{2})
	}
	if sim.Scenario("2 readers, 1 writer, in any order") {
		visit(lock, anyOrder, []int{1, 1}, []int{1})
	}
	if sim.Scenario("2 readers, 1 writer, 2 rounds each") {
		visit(lock, p, []int{2, 2}, []int{2})
	}
	if sim.Scenario("1 reader, 2 writers, 2 rounds each") {
		visit(lock, p, []int{2}, []int{2, 2})
	}
	if sim.Scenario("2 readers, 2 writers") {
		visit(lock, p, []int{1, 1}, []int{1, 1})
	}
	if sim.Scenario("3 readers, 1 writer") {
		visit(lock, p, []int{1, 1, 1}, []int{1})
	}
	if sim.Scenario("2 readers, 2 writers: whoever has to wait sleeps") {
		visit(lock, p, []int{1, 1}, []int{1, 1}).patient = true
	}
}

// threads is a set of thread numbers.
type threads uint

func (s threads) first() string {
	thread := 0
	for s>>thread&1 == 0 {
		thread++
	}
	return sim.Name(thread)
}

// A library is a lock and what is known of its visitors.
//
// Who waits is judged only at quiet moments, when every call in progress is asleep. In between,
// a thread may be asleep merely on its way through the lock's own bookkeeping.
type library struct {
	lock    classic.ReadWriteLock
	policy  policy
	patient bool // nobody moves until all is quiet
	readers threads

	calling, waiting, inside threads
	ahead                    [4]threads // who must go before each
}

// visit has a thread for each count of reads and each count of writes.
func visit(lock classic.ReadWriteLock, p policy, reads, writes []int) *library {
	sim.Label(lock, "lock")
	lock.Init()
	l := &library{lock: lock, policy: p, readers: 1<<len(reads) - 1}
	for i, rounds := range reads {
		sim.Thread([]string{"R1", "R2", "R3"}[i], func() { l.rounds(rounds, "Read", lock.StartRead, lock.EndRead) })
	}
	for i, rounds := range writes {
		sim.Thread([]string{"W1", "W2"}[i], func() { l.rounds(rounds, "Write", lock.StartWrite, lock.EndWrite) })
	}
	return l
}

func (l *library) rounds(count int, verb string, start, end func()) {
	me := threads(1) << sim.Self()
	for range count {
		if l.pause() {
			l.arrive(me)
		}
		l.calling |= me
		l.waiting |= me
		sim.Note("calls Start", verb)
		start()
		l.calling &^= me
		l.waiting &^= me
		l.enter(me)

		l.pause()
		l.calling |= me
		l.inside &^= me
		sim.Note("LEAVES: calls End", verb)
		end()
		l.calling &^= me
	}
}

// pause lets others run. If all is quiet then, it judges who is left waiting and reports true.
func (l *library) pause() (quiet bool) {
	if l.patient {
		sim.Settle()
	} else {
		sim.Step()
	}
	for thread := range l.ahead {
		if l.calling>>thread&1 != 0 && !sim.Asleep(thread) {
			return false
		}
	}
	if l.policy != anyOrder {
		l.judgeWaiters()
	}
	return true
}

func (l *library) judgeWaiters() {
	readers, writers := l.waiting&l.readers, l.waiting&^l.readers
	reading := l.inside & l.readers
	switch {
	case l.waiting != 0 && l.inside == 0:
		sim.Fail(verdict.Deadlock, "%s sleeps, though nobody is inside", l.waiting.first())
	case readers != 0 && reading != 0 && writers == 0:
		sim.Fail(verdict.NoOverlap, "%s sleeps while %s reads, though no writer is inside or waiting", readers.first(), reading.first())
	case readers != 0 && reading != 0 && l.policy == readersFirst:
		sim.Fail(verdict.NoOverlap, "%s sleeps while %s reads; readers come first, even while a writer waits",
			readers.first(), reading.first())
	}
	for thread := range l.ahead {
		if l.policy == writersFirst && readers>>thread&1 != 0 {
			l.ahead[thread] |= writers
		}
	}
}

func (l *library) arrive(me threads) {
	if isReader := l.readers&me != 0; isReader && (l.policy == writersFirst || l.policy == fair) {
		l.ahead[sim.Self()] = l.waiting &^ l.readers
	} else if l.policy == fair {
		l.ahead[sim.Self()] = l.waiting
	}
}

func (l *library) enter(me threads) {
	sim.Note("ENTERS", "")
	conflicting := l.inside
	if l.readers&me != 0 {
		conflicting &^= l.readers
	}
	if conflicting != 0 {
		sim.Fail(verdict.TwoInside, "%s enters while %s is still inside", me.first(), conflicting.first())
	}
	if passed := l.ahead[sim.Self()]; passed != 0 {
		sim.Fail(verdict.Overtaken, "%s overtakes %s, which was waiting and should go first", me.first(), passed.first())
	}
	l.inside |= me
	for thread := range l.ahead {
		l.ahead[thread] &^= me
	}
}
