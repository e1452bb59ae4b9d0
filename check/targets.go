package check

import (
	"fmt"
	"slices"
	"strings"
)

// Target is one file that can be checked.
type Target struct {
	Name     string // the file's stem
	File     string // from the root of the checkout
	Contract string // all that its scenarios demand, besides what they demand of any code
	Wrong    bool   // a lecture's wrong example, which is checked only when named

	scenarios string // the function of check/guest that offers them
}

const (
	exclusion    = "one thread inside at a time; waiters spin, and one of them gets in"
	boundedWait  = exclusion + "; at most n-1 others enter while one of n threads waits"
	noAtomics    = "; made of loads, stores and fences"
	masking      = "interrupts are off while it is held, and Unlock leaves them as Lock found them"
	units        = "each Wait takes one unit, and waits only while there is none"
	sleepInOrder = "; waiters sleep and are served in arrival order; a handler may Signal"
	readersShare = "readers share, a writer is alone, and waiters sleep"
)

// Targets lists them all, in the order of the labs.
var Targets = []Target{
	{"tas", "sync/tas.go", exclusion, false, "TAS"},
	{"swap", "sync/swap.go", exclusion, false, "Swap"},
	{"cas", "sync/cas.go", exclusion, false, "CAS"},
	{"irq", "sync/irq.go", "on one CPU, " + masking + "; different ones nest", false, "IRQ"},
	{"spinlock", "sync/spinlock.go", exclusion + "; a handler may take it; " + masking, false, "SpinLock"},
	{"ticket", "sync/ticket.go", boundedWait + "; they enter in arrival order, also when the counters wrap", false, "Ticket"},
	{"bounded", "sync/bounded.go", boundedWait, false, "Bounded"},
	{"peterson", "sync/peterson.go", boundedWait + noAtomics, false, "Peterson"},
	{"bakery", "sync/bakery.go", boundedWait + noAtomics, false, "Bakery"},
	{"semaphore", "sync/semaphore.go", units + sleepInOrder + "; Value is -k while k threads wait", false, "Semaphore"},
	{"spinsem", "sync/spinsem.go", units + "; waiters spin; a handler may Signal", false, "SpinSem"},
	{"binary", "sync/binary.go", units + "; it never holds more than one" + sleepInOrder, false, "Binary"},
	{"counting", "sync/counting.go", units + "; waiters sleep; made of BinarySemaphores alone", false, "Counting"},
	{"buffer", "userprog/classic/buffer.go", "items come out once each, in the order they went in; " +
		"Put returns the fill; a thread sleeps when, and only when, it cannot go on", false, "Buffer"},
	{"readersfirst", "userprog/classic/readersfirst.go", readersShare +
		"; a reader joins other readers even while a writer waits", false, "ReadersFirst"},
	{"writersfirst", "userprog/classic/writersfirst.go", readersShare +
		"; no reader enters while a writer waits", false, "WritersFirst"},
	{"fair", "userprog/classic/fair.go", readersShare +
		"; a thread that arrives while another waits goes after it, unless both are readers", false, "Fair"},
	{"mutex", "sync/mutex.go", "one owner at a time; waiters sleep, and acquire highest first, earliest among equals; " +
		"an owner has the priority of its highest waiter, through chains too; misuse is refused", false, "Mutex"},
	{"cond", "sync/cond.go", "Wait releases the mutex and sleeps as one step, and returns owning it; " +
		"Signal wakes one waiter and Broadcast all, with or without the mutex; neither is remembered", false, "Cond"},
	{"flag", "sync/wrong/flag.go", boundedWait, true, "Flag"},
	{"nofence", "sync/wrong/nofence.go", boundedWait, true, "NoFence"},
	{"lifo", "sync/wrong/lifo.go", units + sleepInOrder, true, "LIFO"},
}

// Select finds targets by name or by file. No names, or "all", means all that should be right.
func Select(names ...string) ([]Target, error) {
	if len(names) == 0 {
		names = []string{"all"}
	}
	var selected []Target
	for _, name := range names {
		known := false
		for _, t := range Targets {
			if name == t.Name || name == t.File || name == t.Name+".go" || name == "all" && !t.Wrong {
				if known = true; !slices.Contains(selected, t) {
					selected = append(selected, t)
				}
			}
		}
		if !known && strings.HasPrefix(name, "-") {
			return nil, fmt.Errorf("%s must come before the targets", name)
		} else if !known {
			return nil, fmt.Errorf("there is no target %q; the targets are %s", name, targetNames())
		}
	}
	return selected, nil
}

func targetNames() string {
	var names []string
	for _, t := range Targets {
		names = append(names, t.Name)
	}
	return strings.Join(names, " ")
}

// guestPackage is the folder of check/guest that holds the target's scenarios.
func (t Target) guestPackage() string {
	if strings.HasPrefix(t.File, "userprog/") {
		return "classic"
	}
	return "ring0"
}
