package proc

import (
	"turnstile/abi"
	"turnstile/arch/amd64"
	"turnstile/kernel/console"
	"turnstile/sched"
)

// Report explains how the program ended, unless it simply exited, and returns its status.
func Report(e *sched.Ending) abi.Status {
	console.Tell(abi.Reporting, 0)
	switch e.Cause {
	case sched.Exited:
		return abi.Status(e.Number)
	case sched.Killed:
		console.Printf("killed: the program did not handle signal %d\n", e.Number)
		return abi.Status(128 + e.Number)
	case sched.Deadlocked:
		console.Printf("deadlock: no thread can run\n")
		reportThreads()
		return abi.Deadlock
	case sched.Spinning:
		console.Printf("stuck: spinning in the kernel, and getting nowhere\n")
		reportCPUs()
		return abi.Deadlock
	case sched.OutOfTime:
		console.Printf("timeout: the program is still running\n")
		if sched.Slowness > 1 {
			console.Printf("  This host is very slow, so the program may only need a longer -timeout.\n")
		}
		reportCPUs()
		return abi.OutOfTime
	case sched.Misused:
		reportMisuse(e)
		return abi.Broken
	case sched.NotWritten:
		if e.Number == 0 {
			console.Printf("%s is not written yet, and no lab here assigns it\n", e.Text)
		} else {
			console.Printf("%s is not written yet: it is part of lab %d\n", e.Text, e.Number)
		}
		return abi.Broken
	case sched.OutOfMemory:
		console.Printf("out of memory: the machine has %d MiB\n", (amd64.MemoryEnd+1<<19)>>20)
		return abi.Usage
	case sched.OutOfThreads:
		console.Printf("out of threads: the limit is %d, the Go runtime's own included\n", abi.MaxThreads-sched.FirstID)
		return abi.Usage
	}
	console.Printf("^C\n")
	return abi.Interrupted
}

// reportThreads gives a line to each thread: what it waits for, and where in the program.
func reportThreads() {
	inOrder(byStart, func(t *sched.Thread) {
		console.Printf("  %s ", t.Name)
		printActivity(t)
		console.Printf("   ")
		console.Locate(abi.Line, userBacktrace(t, len(abi.Backtrace{}.Returns)))
		if o := objectOf(t); waits(t) && o.kind != abi.Cond {
			printLastTaker(o)
		}
		console.Printf("\n")
	})
}

func printLastTaker(o *Object) {
	switch {
	case o.sleepOnly:
		console.Printf("   %s is a fast semaphore, so the kernel did not see who took it", o.name)
	case o.lastTaker == (abi.Name{}):
		console.Printf("   no thread has taken %s", o.name)
	default:
		console.Printf("   %s was last taken by %s", o.name, o.lastTaker)
	}
}

func reportCPUs() {
	for cpu := range amd64.CPUs() {
		console.Printf("  cpu%d ", cpu)
		switch t, where := sched.LastOn(cpu); {
		case where != abi.Backtrace{}:
			console.Printf("runs an interrupt handler in ")
			console.Locate(abi.Function, where)
		case t == nil:
			console.Printf("is idle")
		case t.Interrupted != nil && t.Interrupted.FromUser():
			console.Printf("runs %s in ", t.Name)
			console.Locate(abi.Function, userBacktrace(t, len(where.Returns)))
		default:
			console.Printf("runs %s in ", t.Name)
			console.Locate(abi.Function, t.Backtrace(t.Interrupted))
		}
		console.Printf("\n")
	}
	reportThreads()
}

func reportMisuse(e *sched.Ending) {
	who := abi.NameOf("an interrupt handler")
	if !e.InHandler {
		who = e.Thread.Name
	}
	console.Printf("misuse: %s %s\n", who, e.Text)
	if o := threads[e.Thread.ID()].object; o != nil {
		console.Printf("  on %s   ", o.name)
		if !e.InHandler {
			console.Locate(abi.Line, userBacktrace(e.Thread, len(e.Calls.Returns)))
		}
		if o.kind == abi.Mutex {
			printLastTaker(o)
		}
		console.Printf("\n")
	}
	if e.SpinLock != 0 && e.SpinLock < abi.UserBase && e.Text == sched.BlockedWithSpinLock {
		console.Printf("  holding ")
		console.Tell(abi.Variable, e.SpinLock)
		console.Printf("\n")
	}
	console.Locate(abi.Calls, e.Calls)
}
