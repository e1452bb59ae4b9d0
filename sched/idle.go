package sched

import (
	"sync/atomic"

	"turnstile/abi"
	"turnstile/arch/amd64"
)

// Waking a halted CPU costs far more than a switch. So one idle CPU, the watcher, polls the ready
// lists for a while before it halts, and no other is woken meanwhile.
var (
	watcher *cpu
	picks   uint64 // how many threads have been taken off the ready lists
)

const (
	watchInterval = 3 * amd64.Microsecond
	watchPatience = 30 // quiet intervals before the watcher halts
)

func idle() {
	c := thisCPU()
	for watched := false; ; {
		lock.Lock()
		if watcher == c {
			watcher = nil
		}
		noticeEnd()
		if c.eligible() != 0 {
			leave(abi.Ready)
			watched = false
		}
		if timers != nil {
			c.tickBy(timers.when)
		}
		if watched = !watched && watcher == nil && c.id < usableCPUs && !allIdle(); watched {
			watcher = c
			lock.Unlock(true)
			watch()
			continue
		}
		noticeEnd()
		if c.eligible() != 0 {
			lock.Unlock(true)
			continue
		}
		lock.Unlock(false)
		amd64.Halt()
	}
}

// watch returns when a ready thread is left waiting, or when nothing has happened for a while.
// It leaves alone threads that a busy CPU takes at once: two that hand over to each other are
// fastest on one CPU.
func watch() {
	for quiet := 0; quiet < watchPatience; quiet++ {
		before, waiting := atomic.LoadUint64(&picks), atomic.LoadUint64((*uint64)(&readyLevels)) != 0
		for until := amd64.Now() + watchInterval; amd64.Now() < until; {
			amd64.Relax()
		}
		if atomic.LoadUint64(&picks) != before && !stopped() {
			quiet = 0
		} else if waiting {
			return
		}
	}
}

func allIdle() bool {
	for i := range amd64.CPUs() {
		if t := cpus[i].current; t != nil && (t.Role != Idle || t.inHandler) {
			return false
		}
	}
	return true
}
