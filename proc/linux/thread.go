package linux

import (
	"turnstile/abi"
	"turnstile/arch/amd64"
	"turnstile/proc/vm"
	"turnstile/sched"
)

// thread is what Linux keeps for a thread.
type thread struct {
	signalState
	id      int
	awaited uintptr // the key that it sleeps on, or 0
	next    *thread // the next sleeper in the same bucket
}

var (
	threads [abi.MaxThreads]thread
	cloned  bool
)

func current() *thread { return &threads[sched.Current().ID()] }

// Start loads the image's program and runs it. strings holds its arguments and then its
// environment, each ending in a zero byte.
func Start(strings []byte, args int) {
	actions = [signalCount]action{}
	sleepers = [len(sleepers)]*thread{}
	freePipes = nil
	rung = 0
	fileMask = 0o022
	files = [len(files)]file{{kind: keyboardIn}, {kind: consoleOut}, {kind: consoleErr}}
	filesEnd = 0
	askedUpTo = 1 << 32
	givenDownTo = amd64.UserEnd - stackSize
	cloned = false
	patrolsRest = rest{}
	for _, segment := range amd64.Header().Segments {
		load(segment)
	}

	// The stack holds, from the top: the strings, 16 random bytes, and then what points to them.
	vm.Map(givenDownTo, stackSize, vm.ReadWrite)
	text := amd64.UserEnd - uintptr(len(strings))
	vm.CopyOut(text, strings)
	random := (text - 16) &^ 15
	getrandom(random, 16)
	sp := (random - 8*uintptr(len(strings)+16)) &^ 15
	at := sp
	push := func(word uintptr) {
		vm.Write(at, &word)
		at += 8
	}
	push(uintptr(args))
	for i := range strings {
		if i == 0 || strings[i-1] == 0 {
			push(text + uintptr(i))
			args--
			if args == 0 {
				push(0)
			}
		}
	}
	const auxPageSize, auxRandom = 6, 25
	for _, word := range [...]uintptr{0, auxPageSize, amd64.PageSize, auxRandom, random, 0, 0} {
		push(word)
	}
	sched.Begin(newThread(&amd64.Frame{IP: uintptr(amd64.Header().Entry), SP: sp}, 0))
}

// load maps one segment, which the host has checked. Code is run where it lies in the image.
func load(s abi.Segment) {
	start, from := uintptr(s.Memory.Start), uintptr(s.File.Start)
	offset := start % amd64.PageSize
	if s.Writable != 0 {
		vm.Map(start-offset, wholePages(offset+uintptr(s.Memory.Size)), vm.ReadWrite)
		vm.CopyOut(start, vm.Bytes(s.File))
		return
	}
	for done := uintptr(0); done < offset+uintptr(s.File.Size); done += amd64.PageSize {
		vm.Borrow(start-offset+done, from-offset+done)
	}
}

// newThread makes a thread that will enter ring 3 with the registers in f.
func newThread(f *amd64.Frame, blocked signalSet) *sched.Thread {
	t := sched.New(sched.Helper, enterUser)
	if t != nil {
		threads[t.ID()] = thread{id: t.ID(), signalState: signalState{blocked: blocked}}
		*t.UserFrame() = amd64.Frame{Registers: f.Registers, FS: f.FS}
		t.UserFrame().SetUser(f.IP, f.SP)
	}
	return t
}

func enterUser() { amd64.EnterUser(sched.Current().UserFrame()) }

func clone(f *amd64.Frame) Result {
	const sameProcess, setTLS = 0x10000, 0x80000
	child := *f
	child.AX = 0
	child.SP = f.SI
	if f.DI&setTLS != 0 {
		child.FS = f.R8
	}
	if f.DI&sameProcess == 0 {
		return ENOSYS // there is no fork
	} else if child.FS >= amd64.UserEnd {
		return EINVAL
	}
	t := newThread(&child, current().blocked)
	if t == nil {
		sched.Quit(sched.Ending{Cause: sched.OutOfThreads})
	}
	t.Patrols = !cloned // see patrol.go
	cloned = true
	t.Start()
	return Result(t.ID())
}
