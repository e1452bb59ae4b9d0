package sched

import (
	"turnstile/abi"
	"turnstile/arch/amd64"
)

// Preempt ends an interrupt that arrived at f, by letting a better thread run if there is one.
func Preempt(f *amd64.Frame) {
	wereOn := lock.Lock()
	defer lock.Unlock(wereOn)
	c, t := thisCPU(), Current()
	c.noteInterrupt(f)
	if t.isIdle() {
		return // to its loop, which looks for itself
	}
	c.kicked = false
	// Only a tick ends a turn among equals. Any interrupt ends it for a better thread, or
	// if c has been closed to t.
	sliceIsOver := f.Vector == amd64.TimerTick
	if sliceIsOver || t.outranked() || !c.mayRun(t) {
		t.Interrupted = f
		leave(abi.Ready)
		t.Interrupted = nil
	}
}

// outranked reports whether a ready thread has a better claim to a CPU than t.
func (t *Thread) outranked() bool {
	rivals := preemptingLevels() // readyLevels, less any that can wait for a tick
	return rivals.highest() > t.level
}

// summonCPU finds a CPU for the best ready thread, if it deserves one.
func summonCPU() {
	if readyLevels != 0 && !idleCPUIsComing() {
		alertOneCPU()
	}
}

// alertOneCPU has one CPU choose again. One CPU cannot switch another's threads, so it sends an
// interrupt, a kick, which ends in Preempt over there. A CPU may kick itself: the kick arrives
// once interrupts are on.
func alertOneCPU() {
	if here := thisCPU(); here.current.isIdle() && here.eligible() != 0 {
		here.rouse() // the caller is a handler, about to return to the idle loop
		return
	}
	c := leastBusyCPU()
	switch {
	case c == nil || c.eligible() == 0:
		// No CPU can take a ready thread just now.
	case c.current.isIdle():
		c.rouse() // has its idle loop look again
	case c.current.outranked():
		c.kicked = true
		amd64.KickCPU(c.id)
	}
}

// leastBusyCPU is the CPU whose thread has the lowest level, of those that have not been kicked
// yet. An idle thread's level is the lowest of all.
func leastBusyCPU() (least *cpu) {
	for i := range usableCPUs {
		c := &cpus[i]
		if c.current == nil || c.kicked {
			continue
		}
		if least == nil || c.current.level < least.current.level {
			least = c
		}
	}
	return least
}
