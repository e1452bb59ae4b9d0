// Package classic holds the scenarios for userprog/classic/, in the manner of package ring0.
package classic

import (
	"turnstile/check/guest/sim"
	"turnstile/check/guest/verdict"
	"turnstile/userprog/classic"
)

func Buffer() {
	if sim.Scenario("room for 1, 1 producer, 1 consumer, 3 items") {
		exchange(1, []int{3}, []int{3})
	}
	if sim.Scenario("room for 3, 1 producer, 1 consumer, 7 items, and whoever can go on does") {
		exchange(3, []int{7}, []int{7}).watchSleepers = true
	}
	if sim.Scenario("a producer with no room and a consumer with no item sleep") {
		mustSleep()
	}
	for slots := 1; slots <= 2; slots++ {
		if sim.Scenario("room for %d, 2 producers, 1 consumer, 4 items", slots) {
			exchange(slots, []int{2, 2}, []int{4}).watchSleepers = true
		}
		if sim.Scenario("room for %d, 1 producer, 2 consumers, 4 items", slots) {
			exchange(slots, []int{4}, []int{2, 2}).watchSleepers = true
		}
		if sim.Scenario("room for %d, 2 producers, 2 consumers, 3 items", slots) {
			exchange(slots, []int{2, 1}, []int{1, 2}).watchSleepers = true
		}
	}
}

// items is a set of items, which are numbered from 1 so that an empty slot is not one.
type items uint

// A stock is a buffer and an account of what has been through it.
type stock struct {
	buffer        *classic.Buffer
	slots         int
	watchSleepers bool

	putsBegun, putsDone int
	getsBegun, getsDone int
	offered, stored     items     // their Put has begun, and has returned; neither holds one taken out
	behind              [16]items // those that were stored before each was offered
	producing           [4]bool
	consuming           [4]bool
}

func newStock(slots int) *stock {
	s := &stock{buffer: new(classic.Buffer), slots: slots}
	sim.Label(s.buffer, "buffer")
	s.buffer.Init(slots)
	return s
}

// exchange has a thread for each count of Puts and each count of Gets.
func exchange(slots int, puts, gets []int) *stock {
	s, next := newStock(slots), 1
	for i, count := range puts {
		first := next
		next += count
		sim.Thread([]string{"P1", "P2"}[i], func() {
			for item := range count {
				s.put(first + item)
			}
		})
	}
	for i, count := range gets {
		sim.Thread([]string{"C1", "C2"}[i], func() {
			for range count {
				s.get()
			}
		})
	}
	return s
}

func mustSleep() {
	s := newStock(1)
	sim.Thread("P1", func() {
		sim.Settle()
		for item := range 3 {
			s.put(1 + item)
		}
	})
	sim.Thread("C1", func() {
		s.get()
		sim.Settle()
		s.get()
		s.get()
	})
}

func (s *stock) put(item int) {
	sim.Step()
	s.checkSleepers()
	me := sim.Self()
	s.putsBegun++
	s.offered |= 1 << item
	s.behind[item], s.producing[me] = s.stored, true
	putBefore, gotBefore := s.putsDone, s.getsDone
	sim.NoteNumber("calls Put with item ", item)
	fill := s.buffer.Put(item)
	sim.NoteNumber("Put returns ", fill)
	s.putsDone++
	s.stored |= s.offered & (1 << item)
	s.producing[me] = false
	if s.putsDone-s.getsBegun > s.slots {
		sim.Fail(verdict.DidNotWait, "%s returns from Put, though all %d slots were full", sim.Name(me), s.slots)
	}
	if least, most := max(1, putBefore+1-s.getsBegun), min(s.slots, s.putsBegun-gotBefore); fill < least || fill > most {
		sim.Fail(verdict.WrongValue, "%s's Put returns %d, but the buffer held at least %d and at most %d items just then",
			sim.Name(me), fill, least, most)
	}
}

func (s *stock) get() {
	sim.Step()
	s.checkSleepers()
	me := sim.Self()
	s.getsBegun++
	s.consuming[me] = true
	sim.Note("calls Get", "")
	item := s.buffer.Get()
	sim.NoteNumber("Get returns ", item)
	s.getsDone++
	s.consuming[me] = false
	if s.getsDone > s.putsBegun {
		sim.Fail(verdict.DidNotWait, "%s returns from Get, though the buffer was empty", sim.Name(me))
	}
	if item < 0 || s.offered>>item&1 == 0 {
		sim.Fail(verdict.WrongValue, "%s gets item %d, which was never put in or has come out already", sim.Name(me), item)
	}
	s.offered &^= 1 << item
	s.stored &^= 1 << item
	// Each Get still in progress may have taken one of the older items.
	older := s.behind[item] & s.offered
	for range s.getsBegun - s.getsDone {
		older &= older - 1
	}
	if older != 0 {
		sim.Fail(verdict.ArrivalOrder, "%s gets item %d, though an item that went in earlier is still there", sim.Name(me), item)
	}
	s.behind[item] = 0
	for other := range s.behind {
		s.behind[other] &^= 1 << item
	}
}

// checkSleepers fails if no call is making headway and yet one could.
func (s *stock) checkSleepers() {
	if !s.watchSleepers {
		return
	}
	for thread := range s.producing {
		if (s.producing[thread] || s.consuming[thread]) && !sim.Asleep(thread) {
			return
		}
	}
	fill := s.putsDone - s.getsDone
	for thread := range s.producing {
		if s.producing[thread] && fill < s.slots || s.consuming[thread] && fill > 0 {
			sim.Fail(verdict.LostWakeup, "%s sleeps though it could go on: the buffer holds %d items and has %d slots",
				sim.Name(thread), fill, s.slots)
		}
	}
}
