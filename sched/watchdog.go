package sched

import (
	"sync/atomic"

	"turnstile/arch/amd64"
)

// The watchdog looks at every CPU by NMI, which arrives even with interrupts off. It counts
// rounds in which it has seen them all, not time: a CPU that the host is not running takes no
// NMIs, so a busy host raises no alarm. A slow one gets more rounds: see host.go.
var (
	seenCPUs    atomic.Uint32 // in this round, a bit each
	quietRounds int           // since the program last got anywhere
	moved       bool          // it has, in this round
	looking     atomic.Int32  // CPUs that are in Watch
)

// watchdog is what it knows of one CPU.
type watchdog struct {
	lastLook     amd64.Time
	maskedRounds int // since the CPU last had interrupts on
}

func startWatchdog() { amd64.SetWatchdog(true) }

// endWatchdog waits for every look at the last program to end. The host may have held a CPU up in
// the middle of one, and its verdict must not fall on the next program.
func endWatchdog() {
	amd64.SetWatchdog(false)
	for looking.Load() > 0 {
		amd64.Relax()
	}
	quietRounds = 0
}

func (w *watchdog) sawInterruptsOn() { w.maskedRounds = 0 }

// Progress tells the watchdog that the caller is getting somewhere.
func Progress() {
	if !moved && !Current().Patrols {
		moved = true
	}
}

// hopeful reports whether anyone who matters is waiting for a timer that is still to come.
func hopeful(now amd64.Time) bool {
	first := timers
	if first == nil || first.when <= now {
		return false
	}
	onlyAPatrol := first.next == nil && first.sleeper != nil && first.sleeper.Patrols
	return !onlyAPatrol
}

// Watch handles an NMI that arrived at f. It may take no lock.
func Watch(f *amd64.Frame) {
	looking.Add(1)
	look(f)
	looking.Add(-1)
}

func look(f *amd64.Frame) {
	c, now := thisCPU(), amd64.Now()
	t := c.current
	if t == nil || !running {
		return
	}
	if stopped() {
		if t.CanAbandon(f) && (t.belongsToProgram() || t.inHandler) {
			f.Flags |= amd64.FlagInterrupts // let Stop's kick in
			amd64.KickAll()
		}
		return
	}
	if now-c.lastLook < amd64.WatchdogPeriod/2 {
		return // this NMI was for the TLB
	}
	c.lastLook = now
	passHostThread() // a CPU that takes no ticks has no other occasion
	takesTicks := f.Flags&amd64.FlagInterrupts != 0
	if takesTicks {
		c.sawInterruptsOn()
	}
	computes := f.FromUser() && !t.Patrols
	// A sleeper may yet release what the others spin for, if some CPU can take its tick.
	awaitsSleeper := takesTicks && c.id < usableCPUs && hopeful(now)
	if computes || awaitsSleeper {
		moved = true
	}
	seenCPUs.Or(1 << c.id)
	everyCPU := uint32(1)<<amd64.CPUs() - 1
	lastOfRound := seenCPUs.CompareAndSwap(everyCPU, 0)
	if lastOfRound {
		endRound()
	}
}

// endRound stops the program if no thread is getting anywhere, or if one CPU has had interrupts
// off for longer still.
func endRound() {
	quietRounds++
	if moved {
		quietRounds = 0
		moved = false
	}
	patience := Timing.watchdogRounds
	stuck := quietRounds >= patience
	for i := range amd64.CPUs() {
		cpus[i].maskedRounds++
		if cpus[i].maskedRounds >= 2*patience {
			stuck = true
		}
	}
	if stuck {
		Stop(Ending{Cause: Spinning})
	}
}
