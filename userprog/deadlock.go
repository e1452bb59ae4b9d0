package main

import (
	"sync/atomic"

	"turnstile/userprog/sys"
)

func init() {
	register("deadlock", "two threads take S and Q in opposite orders", deadlock)
}

func deadlock(c *command) result {
	ordered := c.Bool("ordered", false, "both take S first")
	c.parse()
	sys.Narrate(true)

	S, Q := sys.NewSemaphore("S", 1), sys.NewSemaphore("Q", 1)
	var threads sys.Group
	var finished atomic.Int64
	stage := stage{group: &threads}
	threads.Go("P0", func() {
		S.Wait()
		stage.holdOne("S")
		Q.Wait()
		sys.Say("holds both")
		Q.Signal()
		S.Signal()
		finished.Add(1)
	})
	threads.Go("P1", func() {
		if *ordered {
			S.Wait()
			stage.holdOne("S")
			Q.Wait()
		} else {
			Q.Wait()
			stage.holdOne("Q")
			S.Wait()
		}
		sys.Say("holds both")
		S.Signal()
		Q.Signal()
		finished.Add(1)
	})
	threads.Run()
	return report(finished.Load() == 2, "ordered=%v finished=%d", *ordered, finished.Load())
}
