// Package sched stands in for the kernel's scheduler, whose comments say what each function does.
// The kernel's own queue.go is loaded as part of it.
package sched

import (
	"turnstile/abi"
	"turnstile/check/guest/sim"
	"turnstile/check/guest/verdict"
)

const MaxThreads = abi.MaxThreads

type Priority = abi.Priority

const (
	Lowest  = abi.Lowest
	Normal  = abi.Normal
	Highest = abi.Highest
)

// Thread is a simulated thread. Each of its methods is one step.
type Thread struct {
	//lint:ignore U1000 queue.go links threads through it
	next            *Thread
	number          int
	base, inherited Priority
}

var allThreads [10]Thread

func init() {
	sim.Indivisible("sched.Thread")
	for number := range allThreads {
		allThreads[number] = Thread{number: number, base: Normal}
	}
}

func Current() *Thread { return &allThreads[sim.Running()] }

// ID is spread out, as the kernel's are, so that an array too short for it is found out.
func (t *Thread) ID() int { return MaxThreads - 1 - 37*t.number }

func (t *Thread) Priority() Priority     { return max(t.base, t.inherited) }
func (t *Thread) BasePriority() Priority { return t.base }
func (t *Thread) Inherited() Priority    { return t.inherited }

func (t *Thread) Inherit(p Priority) {
	before := t.Priority()
	t.inherited = p
	t.noteChange(before)
}

func (t *Thread) setBase(p Priority) {
	before := t.Priority()
	t.base = p
	t.noteChange(before)
}

func (t *Thread) noteChange(before Priority) {
	if now := t.Priority(); now != before {
		sim.PriorityChanged(t.number, int(now))
	}
}

func SetPriority(p Priority) { Current().setBase(p) }

func Block(guard interface{ Unlock() }) {
	sim.MarkAsleep()
	if guard != nil {
		guard.Unlock()
	}
	sim.Sleep()
}

func Wakeup(t *Thread) {
	if t == nil {
		sim.WakeNobody()
		return
	}
	sim.Wake(t.number)
}

func Yield() { sim.Yield() }

func Misuse(what string) { sim.Refuse(what) }

func Unwritten(function string, lab int) {
	sim.Fail(verdict.Unwritten, "%s is not written yet (lab %d)", function, lab)
}
