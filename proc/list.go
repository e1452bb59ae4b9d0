package proc

import (
	"turnstile/abi"
	"turnstile/kernel/console"
	"turnstile/proc/vm"
	"turnstile/sched"
)

// List prints the threads and the objects.
func List() {
	wereOn := sched.HoldStill()
	defer sched.Release(wereOn)
	console.Printf("THREAD       STATE    CPU  PRIORITY\n")
	inOrder(byStart, func(t *sched.Thread) {
		state := [...]string{"", "ready", "running", "blocked", "waiting"}[t.State]
		console.Printf("%12s %8s %4d %9d ", t.Name, state, t.CPU, t.Priority())
		printActivity(t)
		console.Printf("\n")
	})
	console.Printf("SEMAPHORE    VALUE    QUEUE\n")
	for i := range objects[:objectCount] {
		switch o := &objects[i]; {
		case o.kind == abi.Mutex && o.owner != nil:
			console.Printf("%12s mutex, held by %s;", o.name, o.owner.Name)
		case o.kind == abi.Mutex:
			console.Printf("%12s free    ", o.name)
		case o.kind == abi.Cond || o.kind == abi.RaceLock || o.sleepOnly:
			console.Printf("%12s -       ", o.name)
		default:
			console.Printf("%12s %8d", o.name, int(o.units.Load()))
		}
		inOrder(func(t *sched.Thread) (uint64, bool) {
			return t.BlockOrder, t.State == abi.Blocked && objectOf(t) == &objects[i]
		}, func(t *sched.Thread) { console.Printf(" %s", t.Name) })
		console.Printf("\n")
	}
	live := 0
	for id := sched.FirstID; id < sched.EndID; id++ {
		if sched.ThreadAt(id).State != abi.Free {
			live++
		}
	}
	console.Printf("threads=%d semaphores=%d freepages=%d\n", live, objectCount, vm.FreePages())
}

// inOrder visits the live threads that rank picks, from the lowest rank up. No two share a rank.
func inOrder(rank func(*sched.Thread) (r uint64, picked bool), visit func(*sched.Thread)) {
	var floor uint64
	for {
		var next *sched.Thread
		lowest := ^uint64(0)
		for id := sched.FirstID; id < sched.EndID; id++ {
			t := sched.ThreadAt(id)
			r, picked := rank(t)
			if !picked || t.State == abi.Free {
				continue
			}
			if floor <= r && r < lowest {
				next, lowest = t, r
			}
		}
		if next == nil {
			return
		}
		visit(next)
		floor = lowest + 1
	}
}

// byStart picks the program's threads, oldest first, and then any on which a goroutine waits.
func byStart(t *sched.Thread) (rank uint64, picked bool) {
	if t.Role == sched.Program {
		return threads[t.ID()].serial, true
	}
	return 1<<63 + uint64(t.ID()), waits(t)
}

// waits reports whether t is inside a Wait or a Lock.
func waits(t *sched.Thread) bool { return threads[t.ID()].last == abi.Requested }

func printActivity(t *sched.Thread) {
	o := objectOf(t)
	switch state := threads[t.ID()]; {
	case o != nil && t.State == abi.Blocked:
		console.Printf("waits for %s", o.name)
	case o != nil && state.last == abi.Requested:
		console.Printf("is trying to take %s", o.name)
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
	o := objectOf(t)
	if woken != nil && current().givesUp != nil && !t.InHandler() {
		o = current().givesUp // a condition variable's Wait wakes only who wants its mutex
	}
	if o != nil && woken == nil {
		console.Printf("cpu%d  %12s blocks on %s\n", t.CPU, who, o.name)
	} else if o != nil {
		console.Printf("cpu%d  %12s wakes %s through %s\n", t.CPU, who, woken.Name, o.name)
	}
}
