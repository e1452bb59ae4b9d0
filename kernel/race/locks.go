package race

import (
	"turnstile/abi"
	"turnstile/proc"
	"turnstile/proc/vm"
	"turnstile/sync"
	"turnstile/sync/wrong"
)

// lock is the shape that every primitive is fitted to.
type lock interface {
	Lock(me int)
	Unlock(me int)
}

func newLock(kind abi.LockKind) lock {
	switch kind {
	case abi.LockIRQ:
		return vm.New[irqLocks]()
	case abi.LockSpin:
		return asLock(vm.New[sync.SpinLock]())
	case abi.LockTAS:
		return vm.New[sync.TASLock]()
	case abi.LockSwap:
		return vm.New[sync.SwapLock]()
	case abi.LockCAS:
		return vm.New[sync.CASLock]()
	case abi.LockTicket:
		return vm.New[sync.TicketLock]()
	case abi.LockBounded:
		return vm.New[sync.BoundedLock]()
	case abi.LockPeterson:
		return vm.New[sync.PetersonLock]()
	case abi.LockBakery:
		return vm.New[sync.BakeryLock]()
	case abi.LockSem:
		return semaphoreAsLock(vm.New[sync.Semaphore]())
	case abi.LockSpinSem:
		return semaphoreAsLock(vm.New[sync.SpinSemaphore]())
	case abi.LockBinary:
		return semaphoreAsLock(vm.New[sync.BinarySemaphore]())
	case abi.LockCounting:
		return semaphoreAsLock(vm.New[sync.CountingSemaphore]())
	case abi.LockMutex:
		return asLock(vm.New[sync.Mutex]())
	case abi.LockFlag:
		return vm.New[wrong.FlagLock]()
	case abi.LockPetersonNoFence:
		return vm.New[wrong.UnfencedPetersonLock]()
	}
	return noLock{}
}

type noLock struct{}

func (noLock) Lock(int)   {}
func (noLock) Unlock(int) {}

// irqLocks gives each thread its own record of how it found the interrupts. On two CPUs threads
// are inside together, and would spoil a shared one.
type irqLocks [64]sync.IRQLock

func (l *irqLocks) Lock(me int)   { l[me].Lock() }
func (l *irqLocks) Unlock(me int) { l[me].Unlock() }

type locker interface {
	Lock()
	Unlock()
}

type plainLock struct{ inner locker }

func (l *plainLock) Lock(int)   { l.inner.Lock() }
func (l *plainLock) Unlock(int) { l.inner.Unlock() }

func asLock(inner locker) lock {
	l := vm.New[plainLock]()
	l.inner = inner
	return l
}

type semaphoreLock struct{ proc.Semaphore }

func (l *semaphoreLock) Lock(int)   { l.Wait() }
func (l *semaphoreLock) Unlock(int) { l.Signal() }

func semaphoreAsLock(s proc.Semaphore) lock {
	l := vm.New[semaphoreLock]()
	l.Semaphore = s
	s.Init(1)
	return l
}
