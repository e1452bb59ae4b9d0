package sched

import "turnstile/arch/amd64"

// The watchdog looks at every CPU by NMI, which arrives even with interrupts off. It counts looks,
// not time: a CPU that the host is not running takes no NMIs, so a slow host raises no alarm.
type watchdog struct {
	lastLook amd64.Time
	quiet    int // looks since the program last got anywhere, on any CPU
}

var moved bool // the program has got somewhere since the last look

// Progress tells the watchdog that the caller is getting somewhere.
func Progress() {
	if !moved && !Current().Patrols {
		moved = true
	}
}

// hopeful reports whether anyone who matters is waiting for a timer.
func hopeful() bool {
	first := timers
	return first != nil && (first.next != nil || first.sleeper == nil || !first.sleeper.Patrols)
}

// Watch handles an NMI that arrived at f. It may take no lock.
func Watch(f *amd64.Frame) {
	c, now := thisCPU(), amd64.Now()
	t := c.current
	if t == nil || !running {
		return
	}
	if stopped() {
		if t.CanAbandon(f) && (t.Role >= Helper || t.inHandler) {
			f.Flags |= amd64.FlagInterrupts // let Stop's kick in
			amd64.KickAll()
		}
		return
	}
	if now-c.lastLook < amd64.WatchdogPeriod/2 {
		return // this NMI was for the TLB
	}
	c.lastLook = now
	c.quiet++
	amd64.Relax() // as in Tick, for a CPU that takes no ticks
	// A sleeper may yet release what the others spin for, if some CPU can take its tick.
	takesTicks := f.Flags&amd64.FlagInterrupts != 0 && c.id < usableCPUs
	if moved || f.FromUser() && !t.Patrols || takesTicks && hopeful() {
		moved = false
		for i := range cpus {
			cpus[i].quiet = 0
		}
	}
	patience := 40
	if amd64.Header().Seeded {
		patience = 4 // time is counted in instructions, whatever the host does
	}
	for i := range amd64.CPUs() {
		if cpus[i].quiet < patience {
			return
		}
	}
	Stop(Ending{Cause: Spinning})
}
