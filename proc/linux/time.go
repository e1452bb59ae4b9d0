package linux

import (
	"turnstile/arch/amd64"
	"turnstile/proc/vm"
	"turnstile/sched"
)

type timespec struct{ seconds, nanoseconds amd64.Time }

// atLeastANap lengthens the sleeps of 20 µs with which the runtime polls: under emulation,
// waking costs more than that.
func atLeastANap(length amd64.Time) amd64.Time {
	nap := 500 * amd64.Microsecond
	if sched.Current().Patrols {
		nap = 8 * amd64.Millisecond
	}
	return max(length, nap*amd64.Time(sched.Slowness))
}

func readTime(address uintptr) (amd64.Time, Result) {
	var t timespec
	if !vm.Read(&t, address) {
		return 0, EFAULT
	} else if t.seconds < 0 || t.nanoseconds < 0 || t.nanoseconds >= amd64.Second {
		return 0, EINVAL
	}
	return min(t.seconds, 1<<31)*amd64.Second + t.nanoseconds, 0
}

func nanosleep(address uintptr) Result {
	length, err := readTime(address)
	if length > 10*amd64.Microsecond {
		sched.Sleep(atLeastANap(length))
	} else {
		until := sched.After(length)
		for amd64.Now() < until {
		}
	}
	return err
}

func clockGettime(clock, address uintptr) Result {
	now := amd64.Now()
	if sched.Current().Patrols {
		now = patrolsTime(now)
	}
	if clock == 0 { // CLOCK_REALTIME
		now += amd64.Time(amd64.Header().Epoch)
	}
	return Check(vm.Write(address, &timespec{now / amd64.Second, now % amd64.Second}), EFAULT)
}
