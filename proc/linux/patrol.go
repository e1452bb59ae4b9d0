package linux

import (
	"turnstile/arch/amd64"
	"turnstile/sched"
)

// The runtime's first new thread is its monitor, sysmon, which patrols the others. With nothing
// to watch it rests on a futex, for up to a minute.
//
// It also rests while the runtime stops the world, as the collector does, and may be needed just
// then. A goroutine on its way into a system call can miss the stop and be missed by it. If that
// call blocks, only the patrol can put this right (Go 1.26 and 1.27, runtime.reentersyscall).
// A stop that is kept waiting shows as a futex that times out, so that ends the patrol's rest.

// A rest is a wait of the patrol's that has a timeout.
type rest struct {
	word     uintptr    // the futex
	end      amd64.Time // when the patrol expects to wake
	cutShort bool
}

var patrolsRest rest // the latest, until the runtime itself ends it

// beginRest returns the deadline for a rest on word.
func beginRest(word uintptr, length amd64.Time) amd64.Time {
	wereOn := lock.Lock()
	defer lock.Unlock(wereOn)
	patrolsRest = rest{word: word, end: sched.After(length)}
	if length >= 59*amd64.Second {
		return amd64.Never // that timer would hide a deadlock
	}
	return sched.After(atLeastANap(length))
}

// cutRestShort wakes the patrol, if it is resting.
func cutRestShort() {
	wereOn := lock.Lock()
	defer lock.Unlock(wereOn)
	if wake(patrolsRest.word, 1) == 1 {
		patrolsRest.cutShort = true
	}
}

// forgetRestOn is called, with lock held, when the runtime wakes a futex. If that is the patrol's,
// its next look at the clock may be for its work, which needs the true time.
func forgetRestOn(word uintptr) {
	if word == patrolsRest.word {
		patrolsRest = rest{}
	}
}

// patrolsTime is what the clock tells the patrol. Woken early, it would look at the clock and
// go back to sleep, so that one look shows the end of its rest.
func patrolsTime(now amd64.Time) amd64.Time {
	wereOn := lock.Lock()
	defer lock.Unlock(wereOn)
	if !patrolsRest.cutShort {
		return now
	}
	patrolsRest.cutShort = false
	return max(now, patrolsRest.end)
}
