package labs

import (
	"turnstile/check/guest/verdict"
	"turnstile/check/machine"
)

var (
	indexedLock   = []string{"Lock(me int)", "Unlock(me int)"}
	plainLock     = []string{"Lock()", "Unlock()"}
	semaphore     = []string{"Init(value int)", "Wait()", "Signal()"}
	readWriteLock = []string{"Init()", "StartRead()", "EndRead()", "StartWrite()", "EndWrite()"}
)

func search(points int) []Search { return []Search{{points, machine.TSO}} }

// searchTwice gives the right algorithm some points even if its fences are missing.
func searchTwice(algorithm, fences int) []Search {
	return []Search{{algorithm, machine.SC}, {fences, machine.TSO}}
}

func run(points, cpus int, command string) Run {
	return Run{Points: points, CPUs: cpus, Command: command}
}

// All is the rubric. A test holds the handouts' figures to it.
var All = []Lab{
	{1, "Spinlocks", nil, []Part{
		{"sync/tas.go", "TASLock", indexedLock, search(2), []Run{run(1, 2, "race -lock tas -rounds 2000")}},
		{"sync/swap.go", "SwapLock", indexedLock, search(2), []Run{run(1, 2, "race -lock swap -rounds 2000")}},
		{"sync/cas.go", "CASLock", indexedLock, search(2), []Run{run(1, 2, "race -lock cas -rounds 2000")}},
		{"sync/irq.go", "IRQLock", plainLock, search(3), []Run{run(1, 1, "race -lock irq -rounds 2000")}},
		{"sync/spinlock.go", "SpinLock", plainLock, search(6), []Run{run(1, 4, "race -lock spinlock -threads 8")}},
	}},
	{2, "Fairness and memory order", nil, []Part{
		{"sync/ticket.go", "TicketLock", indexedLock, search(3), []Run{run(1, 4, "race -lock ticket -rounds 200")}},
		{"sync/bounded.go", "BoundedLock", indexedLock, search(4), []Run{run(1, 4, "race -lock bounded -rounds 200")}},
		{"sync/peterson.go", "PetersonLock", indexedLock, searchTwice(2, 2), []Run{run(1, 2, "race -lock peterson")}},
		{"sync/bakery.go", "BakeryLock", indexedLock, searchTwice(3, 2), []Run{run(1, 4, "race -lock bakery -rounds 200")}},
	}},
	{3, "Semaphores", []int{1}, []Part{
		{"sync/spinsem.go", "SpinSemaphore", semaphore, search(2), []Run{run(1, 2, "race -lock spinsem")}},
		{"sync/semaphore.go", "Semaphore", append(semaphore, "Value() int"), search(6), []Run{
			run(1, 4, "race -lock sem -threads 16 -rounds 100"),
			run(1, 2, "starve -queue fifo -threads 5 -turns 30"),
		}},
		{"sync/binary.go", "BinarySemaphore", semaphore, search(3), []Run{run(1, 2, "race -lock binary -threads 16 -rounds 100")}},
		{"sync/counting.go", "CountingSemaphore", semaphore, search(4), []Run{run(1, 2, "race -lock counting -threads 16 -rounds 100")}},
	}},
	{4, "Classic problems", []int{1, 3}, []Part{
		{"userprog/classic/buffer.go", "Buffer", []string{"Init(slots int)", "Put(item int) int", "Get() int"}, search(4), []Run{
			run(1, 1, "prodcons -slots 1 -items 200"),
			run(1, 4, "prodcons -producers 5 -consumers 3 -slots 20 -items 1000"),
		}},
		{"userprog/classic/readersfirst.go", "ReadersFirst", readWriteLock, search(3), []Run{run(1, 2, "rw -policy readers -readers 6 -rounds 20")}},
		{"userprog/classic/writersfirst.go", "WritersFirst", readWriteLock, search(4), []Run{run(1, 2, "rw -policy writers -readers 6 -rounds 20")}},
		{"userprog/classic/fair.go", "Fair", readWriteLock, search(4), []Run{run(1, 2, "rw -policy fair -readers 6 -rounds 20")}},
	}},
	{5, "Mutex, condition variable and priority inheritance", []int{1, 3}, []Part{
		{"sync/mutex.go", "Mutex", plainLock, search(8), []Run{
			// A mutex that excludes earns these, whatever it does about priorities and misuse.
			{4, 4, "race -lock mutex -threads 16 -rounds 100", []verdict.Kind{verdict.WrongPriority, verdict.GrantOrder, verdict.NotRefused}},
			run(2, 1, "invert -inherit"),
		}},
		{"sync/cond.go", "Cond", []string{"Wait(m *Mutex)", "Signal()", "Broadcast()"}, search(6), nil},
	}},
}
