package main

import (
	"fmt"
	"slices"
	"time"

	"turnstile/abi"
	"turnstile/userprog/sys"
)

func init() {
	register("race", "threads raise one counter in ring 0, under a lock of your choice", race)
}

var (
	rightLocks = []abi.LockKind{
		abi.LockSpin, abi.LockTAS, abi.LockSwap, abi.LockCAS, abi.LockTicket, abi.LockBounded, abi.LockPeterson,
		abi.LockBakery, abi.LockSpinSem, abi.LockSem, abi.LockBinary, abi.LockCounting, abi.LockMutex,
	}
	// With n threads, these let at most n-1 others in while one waits.
	fairLocks = []abi.LockKind{abi.LockTicket, abi.LockBounded, abi.LockPeterson, abi.LockBakery}
)

func race(c *command) result {
	var names []string
	for _, lock := range abi.Locks {
		names = append(names, lock.Name)
	}
	name := c.choice("lock", "what guards the counter", append(names, "all")...)
	threads := c.count("threads", 4, 1, 64, "threads that raise it (2 by default for a two-thread lock)")
	rounds := c.count("rounds", 500, 1, 50_000_000, "how often each does")
	c.parse()
	if *name == "all" {
		return raceAll(*threads, *rounds)
	}

	lock := abi.LockKind(slices.Index(names, *name))
	if most := abi.Locks[lock].MaxThreads; *threads > most && c.given("threads") {
		c.refuse("the %s lock serves at most %d threads", *name, most)
	}
	h := runHeat(lock, *threads, *rounds)
	// These two fail only when the threads arrive together, which can take many tries.
	if (lock == abi.LockFlag || lock == abi.LockPetersonNoFence && sys.CPUs() > 1) && h.threads > 1 && !c.given("rounds") {
		for start := time.Now(); h.lost == 0 && time.Since(start) < 1200*time.Millisecond; {
			h = runHeat(lock, *threads, 20**rounds)
		}
	}
	fmt.Printf("%d threads each added 1 to the counter %s, and it reads %d.\n", h.threads, times(h.rounds), h.threads*h.rounds-h.lost)
	if h.maxBypass > 0 {
		fmt.Printf("In the longest wait, others got in %s.\n", times(h.maxBypass))
	}
	if why := h.explanation(); why != "" {
		fmt.Println(why)
	}
	return report(h.held(), "lock=%s lost=%d maxbypass=%d", *name, h.lost, h.maxBypass)
}

func raceAll(threads, rounds int) result {
	held, lost := true, 0
	fmt.Printf("%-9s %8s %8s %10s %8s\n", "lock", "threads", "lost", "maxbypass", "ms")
	for _, lock := range rightLocks {
		h := runHeat(lock, threads, rounds)
		fmt.Printf("%-9s %8d %8d %10d %8d\n", abi.Locks[lock].Name, h.threads, h.lost, h.maxBypass, h.took.Milliseconds())
		held, lost = held && h.held(), lost+h.lost
	}
	return report(held, "lock=all lost=%d", lost)
}

// heat is one race under one lock.
type heat struct {
	lock                             abi.LockKind
	threads, rounds, lost, maxBypass int
	took                             time.Duration
}

func runHeat(lock abi.LockKind, threads, rounds int) heat {
	threads = min(threads, abi.Locks[lock].MaxThreads)
	counter := sys.NewCounter(lock, threads)
	bypasses := make([]int, threads)
	var group sys.Group
	for me := range threads {
		group.Go(fmt.Sprint("T", me), func() { bypasses[me] = counter.Raise(me, rounds) })
	}
	start := time.Now()
	group.Run()
	return heat{lock, threads, rounds, threads*rounds - counter.Value(), slices.Max(bypasses), time.Since(start)}
}

func (h heat) unfair() bool { return slices.Contains(fairLocks, h.lock) && h.maxBypass > h.threads-1 }

func (h heat) held() bool { return h.lost == 0 && !h.unfair() }

func (h heat) explanation() string {
	switch {
	case h.lock == abi.LockIRQ && h.lost > 0:
		return "Turning interrupts off keeps out only this CPU's other threads; another CPU walked straight in."
	case h.lock == abi.LockIRQ && sys.CPUs() == 1:
		return "With one CPU and interrupts off, the timer cannot switch threads, so nobody else gets in. Try two CPUs."
	case h.lock == abi.LockPetersonNoFence && h.lost > 0:
		return "Each thread read the other's flag while its own was still in its CPU's store buffer, so both went in."
	case h.lock == abi.LockPetersonNoFence:
		return "This run did not show the failure, which needs two CPUs on two host cores at the same instant.\n" +
			"The lock is wrong all the same: turnstile check nofence shows how."
	case h.lock == abi.LockFlag:
		return "The threads never had their flags up together in this run. Had they, both would be waiting still."
	case h.lost > 0:
		return "Between one thread's load and its store, others raised the counter, and the store wiped that out."
	case h.unfair():
		return fmt.Sprintf("This lock promises at most %d.", h.threads-1)
	}
	return ""
}
