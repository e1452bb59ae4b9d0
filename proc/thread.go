package proc

import (
	"sync/atomic"

	"turnstile/abi"
	"turnstile/arch/amd64"
	"turnstile/proc/linux"
	"turnstile/proc/vm"
	"turnstile/sched"
)

// thread says what a thread is up to, for the reports.
type thread struct {
	object   *Object       // what it last called a method of
	last     abi.EventKind // Requested while that call waits
	givesUp  *Object       // the mutex, while it is in a condition variable's Wait
	blocks   int           // how often it had blocked when that Wait began
	awaited  abi.Name      // what it awaits otherwise
	sleeping bool
	serial   uint64  // says which of two began first
	gate     uintptr // the address of its abi.Gate, under a forced schedule
}

var (
	threads     [abi.MaxThreads]thread
	threadCount int32 // how many are the program's own
	serials     atomic.Uint64
)

func current() *thread { return &threads[sched.Current().ID()] }

// beginThread names one of the Go runtime's threads, to which a goroutine has locked itself.
// From then on it is scheduled by its priority.
func beginThread(name, priority, word uintptr) Result {
	t := sched.Current()
	if t.Role == sched.Program || priority > uintptr(abi.Highest) {
		return linux.EINVAL
	} else if !vm.Read(&t.Name, name) {
		return linux.EFAULT
	}
	count := atomic.AddInt32(&threadCount, 1)
	if count > abi.MaxUserThreads {
		atomic.AddInt32(&threadCount, -1)
		return linux.EAGAIN
	}
	current().serial = serials.Add(1)
	trace(abi.Event{Kind: abi.ThreadNamed, Name: t.Name, Value: int64(priority)})
	// However low the new priority, the creator must hear of the start before anyone preempts.
	amd64.DisableInterrupts()
	defer amd64.EnableInterrupts()
	sched.Become(sched.Program, abi.Priority(priority))
	id := uint32(t.ID())
	if !vm.Write(word, &id) {
		return linux.EFAULT
	}
	return linux.FutexWake(word, 1)
}

func endThread() Result {
	t := sched.Current()
	if t.Role != sched.Program {
		return linux.EINVAL
	}
	for i := range objects[:objectCount] {
		if o := &objects[i]; o.owner == t {
			current().object = o
			sched.Misuse("ended while it held a Mutex")
		}
	}
	atomic.AddInt32(&threadCount, -1)
	trace(abi.Event{Kind: abi.ThreadEnded})
	sched.Become(sched.Helper, sched.Normal)
	t.Name, t.OnWake = sched.HelperName, nil
	return 0
}

// await is how threads start and join. It does not use sync/, so that a broken semaphore
// breaks only the program's own use of it.
func await(word, name uintptr) Result {
	t := current()
	if !vm.Read(&t.awaited, name) {
		return linux.EFAULT
	}
	result := linux.FutexWait(word, 0, amd64.Never)
	t.awaited = abi.Name{}
	return result
}

func inspect(id, to uintptr) Result {
	if id == uintptr(abi.Self) {
		id = uintptr(sched.Current().ID())
	} else if id < sched.FirstID || id >= uintptr(sched.EndID) {
		return linux.ESRCH
	}
	info := sched.ThreadAt(int(id)).Info()
	return linux.Check(vm.Write(to, &info), linux.EFAULT)
}

// work burns CPU time in ring 0, where only the kernel's scheduler can take the CPU away.
func work(length amd64.Time) {
	t := sched.Current()
	until := t.Info().CPUTime + int64(length)
	for t.Info().CPUTime < until {
		nextLook := sched.After(min(length, 20*amd64.Microsecond))
		for amd64.Now() < nextLook {
		}
		sched.Progress()
	}
}

// userBacktrace tells how t's code in ring 3 came to enter the kernel.
func userBacktrace(t *sched.Thread, depth int) (where abi.Backtrace) {
	f := t.UserFrame()
	where.IP = abi.Address(f.IP)
	vm.Read(&where.Top, f.SP)
	frame := struct{ caller, returnTo uintptr }{caller: f.BP}
	for i := 0; i < depth && vm.Read(&frame, frame.caller); i++ {
		where.Returns[i] = abi.Address(frame.returnTo)
	}
	return where
}

func trace(event abi.Event) {
	switch t := sched.Current(); {
	case !sched.Tracing:
	case t.InHandler():
		sched.Record(event, abi.Backtrace{})
	default:
		sched.Record(event, userBacktrace(t, len(event.Stack)))
	}
}
