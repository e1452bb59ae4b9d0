package sched

import (
	"math/bits"

	"turnstile/abi"
)

// There is a ready list for each priority. Above them come the Go runtime's helpers, which mostly
// run for a moment to pass a program's thread along, and above those the monitor.
const (
	idleLevel    = Lowest - 1 // on no list
	helperLevel  = Highest + 1
	monitorLevel = Highest + 2
)

// The scheduler's lock guards these.
var (
	ready       [monitorLevel + 1]struct{ head, tail *Thread }
	readyLevels levels // the lists that are not empty
)

// levels is a set of ready lists, one bit each.
type levels uint64

func (l levels) highest() Priority { return Priority(bits.Len64(uint64(l)) - 1) }

func (t *Thread) updateLevel() {
	t.level = [...]Priority{Idle: idleLevel, Monitor: monitorLevel, Helper: helperLevel, Program: t.Priority()}[t.Role]
}

func enqueue(t *Thread) {
	list := &ready[t.level]
	if list.head == nil {
		list.head = t
	} else {
		list.tail.nextReady = t
	}
	list.tail, t.nextReady = t, nil
	readyLevels |= 1 << uint8(t.level)
}

func dequeue(level Priority) *Thread {
	t := ready[level].head
	if ready[level].head = t.nextReady; t.nextReady == nil {
		readyLevels &^= 1 << uint8(level)
	}
	return t
}

// withdraw takes t off its ready list, and leaves the others in their order.
func withdraw(t *Thread) {
	for last := ready[t.level].tail; ; {
		head := dequeue(t.level)
		if head != t {
			enqueue(head)
		}
		if head == last {
			return
		}
	}
}

func makeReady(t *Thread) {
	t.State = abi.Ready
	enqueue(t)
	if watcher != nil && t.level > Current().level {
		watcher = nil // too urgent to wait for the end of its nap
	}
	summonCPU()
}

// eligible is the ready lists that c may take from.
func (c *cpu) eligible() levels {
	if c.id >= usableCPUs || stopped() {
		return readyLevels & (1 << monitorLevel)
	}
	return readyLevels
}

// helpersTurn is how many ticks helpers may run before the program gets a turn, so that neither
// starves the other.
const helpersTurn = 2

// pick chooses who runs next on c.
func (c *cpu) pick() *Thread {
	choices := c.eligible()
	if others := choices &^ (1 << helperLevel); others == choices || others != 0 && c.helperTicks >= helpersTurn {
		choices, c.helperTicks = others, 0
	}
	if choices == 0 {
		return ThreadAt(c.id)
	}
	return dequeue(choices.highest())
}
