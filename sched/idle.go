package sched

import (
	"sync/atomic"

	"turnstile/abi"
	"turnstile/arch/amd64"
)

// Waking a halted CPU costs as much as dozens of switches, and threads that hand over to each
// other are fastest on one CPU. So only one idle CPU, the watcher, is woken for ready threads,
// and it takes one only if the busy CPUs leave it waiting. While they keep up, it naps.
var (
	watcher   *cpu
	handovers uint64 // how often a thread has given up its CPU to wait
)

const (
	longWait   = 60 * amd64.Microsecond
	watcherNap = amd64.Millisecond
)

func idle() {
	c := thisCPU()
	for seen := handovers; ; {
		lock.Lock()
		noticeEnd()
		busy := handovers != seen && !allIdle() && c.id < usableCPUs
		seen = handovers
		if watcher == c {
			watcher = nil
		}
		if c.eligible() != 0 && (!busy || c.urgent() || c.leftWaiting()) {
			leave(abi.Ready)
			lock.Unlock(true)
			continue
		}
		if timers != nil {
			c.tickBy(timers.when)
		}
		if busy && watcher == nil {
			watcher = c
			c.tickBy(amd64.Now() + watcherNap)
		}
		lock.Unlock(false)
		amd64.Halt()
	}
}

// urgent reports whether the best ready thread outranks one that runs. A seeded run hunts for
// bugs, and takes every chance to run threads side by side.
func (c *cpu) urgent() bool {
	for i := range usableCPUs {
		if t := cpus[i].current; t != nil && t.Role != Idle && t.level < c.eligible().highest() {
			return true
		}
	}
	return amd64.Header().Seeded
}

// leftWaiting lets go of the lock for a while, and reports whether no CPU came free meanwhile.
func (c *cpu) leftWaiting() bool {
	before := handovers
	if watcher == nil {
		watcher = c
	}
	lock.Unlock(false)
	for until := amd64.Now() + longWait; amd64.Now() < until && atomic.LoadUint64(&handovers) == before; {
	}
	lock.Lock()
	if watcher == c {
		watcher = nil
	}
	return handovers == before || c.urgent() || allIdle()
}

func allIdle() bool {
	for i := range amd64.CPUs() {
		if t := cpus[i].current; t != nil && (t.Role != Idle || t.inHandler) {
			return false
		}
	}
	return true
}
