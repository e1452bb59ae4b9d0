package labs

import "turnstile/check/machine"

var (
	indexedLock   = []string{"Lock(me int)", "Unlock(me int)"}
	plainLock     = []string{"Lock()", "Unlock()"}
	semaphore     = []string{"Init(value int)", "Wait()", "Signal()"}
	readWriteLock = []string{"Init()", "StartRead()", "EndRead()", "StartWrite()", "EndWrite()"}
)

// What a file needs.
var (
	onSpinLock  = []string{"sync/spinlock.go"}
	onSemaphore = []string{"sync/semaphore.go"}
)

// MonitorFiles are what a solution in ring 3 needs besides, if it uses a mutex or a condition variable.
var MonitorFiles = []string{"sync/mutex.go", "sync/cond.go"}

func init() {
	for i, lab := range All {
		All[i] = lab.after(All[:i], nil)
	}
}

func search(points int) []Search { return []Search{{Points: points, Memory: machine.TSO}} }

// searchTwice gives the right algorithm some points even if its fences are missing.
func searchTwice(algorithm, fences int) []Search {
	return []Search{{Points: algorithm, Memory: machine.SC}, {Points: fences, Memory: machine.TSO}}
}

// All is the usual five labs: the course of a checkout that has no CourseFile, and the files that
// one can choose from. A test holds the handouts' figures to it.
var All = []Lab{
	{Number: 1, Title: "Spinlocks", Parts: []Part{{
		File:     "sync/tas.go",
		Type:     "TASLock",
		Methods:  indexedLock,
		Searches: search(2),
		Runs:     []Run{{Points: 1, CPUs: 2, Command: "race -lock tas -rounds 2000"}},
	}, {
		File:     "sync/swap.go",
		Type:     "SwapLock",
		Methods:  indexedLock,
		Searches: search(2),
		Runs:     []Run{{Points: 1, CPUs: 2, Command: "race -lock swap -rounds 2000"}},
	}, {
		File:     "sync/cas.go",
		Type:     "CASLock",
		Methods:  indexedLock,
		Searches: search(2),
		Runs:     []Run{{Points: 1, CPUs: 2, Command: "race -lock cas -rounds 2000"}},
	}, {
		File:     "sync/irq.go",
		Type:     "IRQLock",
		Methods:  plainLock,
		Searches: search(3),
		Runs:     []Run{{Points: 1, CPUs: 1, Command: "race -lock irq -rounds 2000"}},
	}, {
		File:     "sync/spinlock.go",
		Type:     "SpinLock",
		Methods:  plainLock,
		Searches: search(6),
		Runs:     []Run{{Points: 1, CPUs: 4, Command: "race -lock spinlock -threads 8"}},
	}}},

	{Number: 2, Title: "Fairness and memory order", Parts: []Part{{
		File:     "sync/ticket.go",
		Type:     "TicketLock",
		Methods:  indexedLock,
		Searches: search(3),
		Runs:     []Run{{Points: 1, CPUs: 4, Command: "race -lock ticket -rounds 200"}},
	}, {
		File:     "sync/bounded.go",
		Type:     "BoundedLock",
		Methods:  indexedLock,
		Searches: search(4),
		Runs:     []Run{{Points: 1, CPUs: 4, Command: "race -lock bounded -rounds 200"}},
	}, {
		File:     "sync/peterson.go",
		Type:     "PetersonLock",
		Methods:  indexedLock,
		Searches: searchTwice(2, 2),
		Runs:     []Run{{Points: 1, CPUs: 2, Command: "race -lock peterson"}},
	}, {
		File:     "sync/bakery.go",
		Type:     "BakeryLock",
		Methods:  indexedLock,
		Searches: searchTwice(3, 2),
		Runs:     []Run{{Points: 1, CPUs: 4, Command: "race -lock bakery -rounds 200"}},
	}}},

	{Number: 3, Title: "Semaphores", Parts: []Part{{
		File:     "sync/spinsem.go",
		Type:     "SpinSemaphore",
		Methods:  semaphore,
		Needs:    onSpinLock,
		Searches: search(2),
		Runs:     []Run{{Points: 1, CPUs: 2, Command: "race -lock spinsem"}},
	}, {
		File:     "sync/semaphore.go",
		Type:     "Semaphore",
		Methods:  append(semaphore, "Value() int"),
		Needs:    onSpinLock,
		Searches: search(6),
		Runs: []Run{
			{Points: 1, CPUs: 4, Command: "race -lock sem -threads 16 -rounds 100"},
			{Points: 1, CPUs: 2, Command: "starve -queue fifo -threads 5 -turns 30"},
		},
	}, {
		File:     "sync/binary.go",
		Type:     "BinarySemaphore",
		Methods:  semaphore,
		Needs:    onSpinLock,
		Searches: search(3),
		Runs:     []Run{{Points: 1, CPUs: 2, Command: "race -lock binary -threads 16 -rounds 100"}},
	}, {
		File:     "sync/counting.go",
		Type:     "CountingSemaphore",
		Methods:  semaphore,
		Needs:    []string{"sync/binary.go"},
		Searches: search(4),
		Runs:     []Run{{Points: 1, CPUs: 2, Command: "race -lock counting -threads 16 -rounds 100"}},
	}}},

	{Number: 4, Title: "Classic problems", Parts: []Part{{
		File:     "userprog/classic/buffer.go",
		Type:     "Buffer",
		Methods:  []string{"Init(slots int)", "Put(item int) int", "Get() int"},
		Needs:    onSemaphore,
		Searches: search(4),
		Runs: []Run{
			{Points: 1, CPUs: 1, Command: "prodcons -slots 1 -items 200"},
			// A solution may make a semaphore for each sleep, and the kernel has room for 1,024.
			{Points: 1, CPUs: 4, Command: "prodcons -producers 5 -consumers 3 -slots 20 -items 500"},
		},
	}, {
		File:     "userprog/classic/readersfirst.go",
		Type:     "ReadersFirst",
		Methods:  readWriteLock,
		Needs:    onSemaphore,
		Searches: search(3),
		Runs:     []Run{{Points: 1, CPUs: 2, Command: "rw -policy readers -readers 6 -rounds 20"}},
	}, {
		File:     "userprog/classic/writersfirst.go",
		Type:     "WritersFirst",
		Methods:  readWriteLock,
		Needs:    onSemaphore,
		Searches: search(4),
		Runs:     []Run{{Points: 1, CPUs: 2, Command: "rw -policy writers -readers 6 -rounds 20"}},
	}, {
		File:     "userprog/classic/fair.go",
		Type:     "Fair",
		Methods:  readWriteLock,
		Needs:    onSemaphore,
		Searches: search(4),
		Runs:     []Run{{Points: 1, CPUs: 2, Command: "rw -policy fair -readers 6 -rounds 20"}},
	}}},

	{Number: 5, Title: "Mutex, condition variable and priority inheritance", Parts: []Part{{
		File:    "sync/mutex.go",
		Type:    "Mutex",
		Methods: plainLock,
		Needs:   onSemaphore, // for invert
		Searches: []Search{
			{Points: 3, Memory: machine.TSO, Step: "exclusion"},
			{Points: 2, Memory: machine.TSO, Step: "misuse"},
			{Points: 6, Memory: machine.TSO, Step: "inheritance"},
		},
		Runs: []Run{
			{Points: 1, CPUs: 4, Command: "race -lock mutex -threads 16 -rounds 100", Step: "exclusion"},
			{Points: 2, CPUs: 1, Command: "invert -inherit", Step: "inheritance"},
		},
	}, {
		File:     "sync/cond.go",
		Type:     "Cond",
		Methods:  []string{"Wait(m *Mutex)", "Signal()", "Broadcast()"},
		Needs:    []string{"sync/mutex.go"},
		Searches: search(4),
		Runs: []Run{
			{Points: 1, CPUs: 4, Command: "condturns -wake broadcast -threads 12 -rounds 10"},
			{Points: 1, CPUs: 2, Command: "condturns -wake signal -threads 5 -rounds 40"},
		},
	}}},
}
