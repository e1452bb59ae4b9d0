package main

import (
	"fmt"

	"turnstile/userprog/sys"
)

func init() {
	register("condturns", "threads take turns, waiting on condition variables", condTurns)
}

func condTurns(c *command) result {
	wake := c.choice("wake", "all wait on one condition, or each on its own", "broadcast", "signal")
	count := c.count("threads", 3, 2, 64, "threads that take turns")
	rounds := c.count("rounds", 2, 1, 1_000_000, "turns for each; up to 20 in all are narrated")
	c.parse()
	sys.Narrate(*count**rounds <= 20)

	mutex := sys.NewMutex("mutex")
	changed := make([]*sys.Cond, *count)
	for n := range changed {
		changed[n] = changed[0]
		if n == 0 || *wake == "signal" {
			changed[n] = sys.NewCond(fmt.Sprint("changed", n))
		}
	}
	var taken, inside, clashes int // the mutex guards these
	var threads sys.Group
	for me := range *count {
		threads.Go(fmt.Sprint("T", me), func() {
			for range *rounds {
				mutex.Lock()
				for taken%*count != me {
					changed[me].Wait(mutex)
				}
				inside++
				sys.Say("takes turn %d", taken+1)
				taken++
				if *wake == "signal" {
					changed[taken%*count].Signal()
				} else {
					changed[me].Broadcast()
				}
				sys.Yield() // a woken thread that does not wait for the mutex would come in now
				if inside > 1 {
					clashes++
				}
				inside--
				mutex.Unlock()
			}
		})
	}
	threads.Run()
	return report(clashes == 0 && taken == *count**rounds, "wake=%s turns=%d clashes=%d", *wake, taken, clashes)
}
