package proc

import (
	"turnstile/abi"
	"turnstile/kernel/console"
	"turnstile/proc/vm"
	"turnstile/sched"
)

// List prints the threads and the objects. It takes no lock, so that it works whatever is stuck;
// while the program runs, the picture may be blurred.
func List() {
	states := [...]string{"", "ready", "running", "blocked", "waiting"}
	live := 0
	console.Printf("THREAD       STATE    CPU  PRIORITY\n")
	for id := sched.FirstID; id < sched.EndID; id++ {
		t := sched.ThreadAt(id)
		if t.State != abi.Free {
			live++
		}
		if matters(t) {
			console.Printf("%12s %8s %4d %9d ", t.Name, states[t.State], t.CPU, t.Priority())
			printActivity(t)
			console.Printf("\n")
		}
	}
	console.Printf("SEMAPHORE    VALUE    QUEUE\n")
	for i := range objects[:objectCount] {
		switch o := &objects[i]; {
		case o.kind == abi.Mutex && o.owner != nil:
			console.Printf("%12s mutex, held by %s;", o.name, o.owner.Name)
		case o.kind == abi.Mutex:
			console.Printf("%12s free    ", o.name)
		case o.kind == abi.Cond || o.kind == abi.RaceLock:
			console.Printf("%12s -       ", o.name)
		default:
			console.Printf("%12s %8d", o.name, int(o.units.Load()))
		}
		printQueue(&objects[i])
	}
	console.Printf("threads=%d semaphores=%d freepages=%d\n", live, objectCount, vm.FreePages())
}

// printQueue names the threads that are blocked on o, in the order they arrived.
func printQueue(o *Object) {
	var printed uint64
	for range sched.EndID {
		var next *sched.Thread
		for id := sched.FirstID; id < sched.EndID; id++ {
			t := sched.ThreadAt(id)
			if t.State == abi.Blocked && threads[id].object == o && t.BlockOrder > printed &&
				(next == nil || t.BlockOrder < next.BlockOrder) {
				next = t
			}
		}
		if next == nil {
			break
		}
		console.Printf(" %s", next.Name)
		printed = next.BlockOrder
	}
	console.Printf("\n")
}

// matters leaves out the Go runtime's own threads, unless a goroutine waits on one.
func matters(t *sched.Thread) bool {
	return t.State != abi.Free && (t.Role == sched.Program || waits(t))
}

// waits reports whether t is inside a Wait or a Lock.
func waits(t *sched.Thread) bool { return threads[t.ID()].last == abi.Requested }

func printActivity(t *sched.Thread) {
	switch state := threads[t.ID()]; {
	case state.object != nil && t.State == abi.Blocked:
		console.Printf("waits for %s", state.object.name)
	case state.object != nil && state.last == abi.Requested:
		console.Printf("is trying to take %s", state.object.name)
	case t.State != abi.Parked:
		console.Printf("can run")
	case state.awaited != abi.Name{}:
		console.Printf("waits for %s", state.awaited)
	case state.sleeping:
		console.Printf("sleeps")
	default:
		console.Printf("waits for a Go channel, lock or timer, or for input")
	}
}

// narrate is the scheduler's Narrator.
func narrate(woken *sched.Thread) {
	t := sched.Current()
	who := t.Name
	if t.InHandler() {
		who = abi.NameOf("the timer")
	}
	if o := current().object; o != nil && woken == nil {
		console.Printf("cpu%d  %12s blocks on %s\n", t.CPU, who, o.name)
	} else if o != nil {
		console.Printf("cpu%d  %12s wakes %s through %s\n", t.CPU, who, woken.Name, o.name)
	}
}
