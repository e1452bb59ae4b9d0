package sched

import (
	"turnstile/abi"
	"turnstile/arch/amd64"
)

// This file passes what happens in the core on to the files around it. Each has one concern, and
// some also answer the core's questions.
//
//	FILE         ITS CONCERN                            WHAT THE CORE CALLS
//	boot.go      a CPU's first steps
//	role.go      threads that are not the program's     beginAs
//	helpers.go   the Go runtime's share of the CPUs     choices, preemptingLevels
//	confine.go   CPUs that are closed to the program    eligible, mayRun, usableCPUs
//	nap.go       when an idle CPU stays idle            lookForWork, rouse, idleCPUIsComing
//	handler.go   timers that call a function            mayHandle, callTarget
//	timing.go    seeded runs                            Timing.nextSlice
//	host.go      hosts that are very slow
//	spin.go      threads that spin for long
//	stop.go      ending a program                       Misuse
//	watchdog.go  finding that a program is stuck
//	trace.go     the timeline and the narration
//	inspect.go   figures for reports

// threadNotes is what those files keep for each thread.
type threadNotes struct {
	spinner
	threadTrace
	threadUsage
}

// cpuNotes is what they keep for each CPU.
type cpuNotes struct {
	helperShare
	napper
	lastSeen
	watchdog
	cpuUsage
}

// These are called with the scheduler's lock held.

func (c *cpu) noteSwitch(from, to *Thread, now amd64.Time) {
	countHandover(from)
	c.rememberIfStopped(from)
	c.chargeTime(from, now)
	if Tracing {
		recordSwitch(from, to)
	}
}

func (c *cpu) noteInterrupt(f *amd64.Frame) {
	c.sawInterruptsOn()
	c.countHelperTick(f)
	c.abandonHandlerIfStopped(f)
}

func noteYield()             { thisCPU().endHelpersTurn() }
func noteIdle()              { noticeEnd() }
func noteReady(t *Thread)    { cutNapShortFor(t) }
func noteWoken(t *Thread)    { record(abi.Woke, t, 0) }
func notePriority(t *Thread) { record(abi.PriorityChanged, t, int64(t.Priority())) }

// These are called without it.

func noteTickOver() { Timing.afterTick() }

func noteSpin(t *Thread) {
	t.callOnFirstWait()
	t.recordFirstSpin()
}

func noteBlock(t *Thread) {
	t.callOnFirstWait()
	t.countBlock()
	narrate(nil)
}

func noteWakeup(t *Thread) {
	if t != nil {
		narrate(t)
	}
}

// noteBlockOver is where proc/gate.go holds a thread back, under a forced schedule.
func noteBlockOver(t *Thread) {
	if t.OnWake != nil {
		t.OnWake()
	}
}

func (t *Thread) callOnFirstWait() {
	if hook := t.OnFirstWait; hook != nil {
		t.OnFirstWait = nil
		hook()
	}
}
