package main

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"turnstile/userprog/sys"
)

func init() {
	register("race", "threads raise one counter in ring 0, under a lock of your choice", race)
}

func race(c *command) result {
	locks := sys.RaceLocks()
	name := raceLockFlag(c, locks)
	threads := c.count("threads", 4, 1, 64, "threads that raise it (2 by default for a two-thread lock)")
	rounds := c.count("rounds", 500, 1, 50_000_000, "how often each does")
	c.parse()
	if *name == "all" {
		return raceAll(locks, *threads, *rounds)
	}

	lock, _ := raceLockNamed(*name, locks)
	if *threads > lock.MaxThreads && c.given("threads") {
		c.refuse("the %s lock serves at most %d threads", *name, lock.MaxThreads)
	}
	h := runHeat(lock, *threads, *rounds)
	// These two fail only when the threads arrive together, which can take many tries.
	failsRarely := lock.Name == "flag" || lock.Name == "peterson-nofence" && sys.CPUs() > 1
	if failsRarely && h.threads > 1 && !c.given("rounds") {
		start := time.Now()
		for h.lost == 0 && time.Since(start) < 1200*time.Millisecond {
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

// raceLockFlag declares -lock. It is like a choice, but can say why a file in sync/ is not among them.
func raceLockFlag(c *command, locks []sys.RaceLock) *string {
	var names []string
	for _, lock := range locks {
		if lock.Problem == "" {
			names = append(names, lock.Name)
		}
	}
	name, list := "none", strings.Join(append(names, "all"), ", ")
	c.Func("lock", "what guards the counter, a `word` from: "+list+" (default none)", func(text string) error {
		lock, found := raceLockNamed(text, locks)
		if !found && text != "all" {
			return errors.New("it must be one of " + list)
		}
		if lock.Problem != "" {
			return errors.New(lock.Problem)
		}
		name = text
		return nil
	})
	return &name
}

func raceLockNamed(name string, locks []sys.RaceLock) (_ sys.RaceLock, found bool) {
	for _, lock := range locks {
		if name == lock.Name || name == lock.Stem {
			return lock, true
		}
	}
	return sys.RaceLock{}, false
}

func raceAll(locks []sys.RaceLock, threads, rounds int) result {
	held, lost := true, 0
	fmt.Printf("%-9s %8s %8s %10s %8s\n", "lock", "threads", "lost", "maxbypass", "ms")
	for _, lock := range locks {
		if !lock.Right {
			continue
		}
		h := runHeat(lock, threads, rounds)
		fmt.Printf("%-9s %8d %8d %10d %8d\n", lock.Name, h.threads, h.lost, h.maxBypass, h.took.Milliseconds())
		held, lost = held && h.held(), lost+h.lost
	}
	return report(held, "lock=all lost=%d", lost)
}

// heat is one race under one lock.
type heat struct {
	lock                             sys.RaceLock
	threads, rounds, lost, maxBypass int
	took                             time.Duration
}

func runHeat(lock sys.RaceLock, threads, rounds int) heat {
	threads = min(threads, lock.MaxThreads)
	counter := lock.NewCounter(threads)
	bypasses := make([]int, threads)
	var group sys.Group
	for me := range threads {
		group.Go(fmt.Sprint("T", me), func() { bypasses[me] = counter.Raise(me, rounds) })
	}
	start := time.Now()
	group.Run()
	return heat{
		lock:      lock,
		threads:   threads,
		rounds:    rounds,
		lost:      threads*rounds - counter.Value(),
		maxBypass: slices.Max(bypasses),
		took:      time.Since(start),
	}
}

func (h heat) unfair() bool { return h.lock.Fair && h.maxBypass > h.threads-1 }

func (h heat) held() bool { return h.lost == 0 && !h.unfair() }

func (h heat) explanation() string {
	switch {
	case h.lock.Name == "irq" && h.lost > 0:
		return "Turning interrupts off keeps out only this CPU's other threads; another CPU walked straight in."
	case h.lock.Name == "irq" && sys.CPUs() == 1:
		return "With one CPU and interrupts off, the timer cannot switch threads, so nobody else gets in. Try two CPUs."
	case h.lock.Name == "peterson-nofence" && h.lost > 0:
		return "Each thread read the other's flag while its own was still in its CPU's store buffer, so both went in."
	case h.lock.Name == "peterson-nofence":
		return "This run did not show the failure, which needs two CPUs on two host cores at the same instant.\n" +
			"The lock is wrong all the same: turnstile check nofence shows how."
	case h.lock.Name == "flag":
		return "The threads never had their flags up together in this run. Had they, both would be waiting still."
	case h.lost > 0:
		return "Between one thread's load and its store, others raised the counter, and the store wiped that out."
	case h.unfair():
		return fmt.Sprintf("This lock promises at most %d.", h.threads-1)
	}
	return ""
}
