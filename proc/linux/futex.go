package linux

import (
	"turnstile/arch/amd64"
	"turnstile/proc/vm"
	"turnstile/sched"
)

// sleepers is a hash table of threads, by the key that they sleep on: a futex's address, or
// fileKey.
var sleepers [61]*thread

func bucket(key uintptr) **thread { return &sleepers[key%uintptr(len(sleepers))] }

// sleep releases lock until wake(key) or the deadline, and reports which it was.
func sleep(key uintptr, deadline amd64.Time) (woken bool) {
	t := current()
	t.awaited = key
	t.next = nil
	*linkTo(nil, key) = t
	for t.awaited != 0 && (deadline == amd64.Never || amd64.Now() < deadline) {
		lock.Unlock(false)
		sched.Park(deadline)
		lock.Lock()
	}
	if t.awaited == 0 {
		return true
	}
	*linkTo(t, key) = t.next
	t.awaited = 0
	return false
}

// linkTo finds what points to t in key's bucket: for nil, the end of the list.
func linkTo(t *thread, key uintptr) **thread {
	link := bucket(key)
	for *link != t {
		link = &(*link).next
	}
	return link
}

const everyone = sched.MaxThreads

// wake wakes up to count of the threads that sleep on key. The caller holds lock.
func wake(key uintptr, count uint32) (woken Result) {
	link := bucket(key)
	for *link != nil && uint32(woken) < count {
		if t := *link; t.awaited == key {
			*link = t.next
			t.awaited = 0
			sched.Unpark(sched.ThreadAt(t.id))
			woken++
		} else {
			link = &t.next
		}
	}
	return woken
}

// FutexWait sleeps if the word at address holds value.
func FutexWait(address uintptr, value uint32, deadline amd64.Time) Result {
	wereOn := lock.Lock()
	defer lock.Unlock(wereOn)
	var found uint32
	if !vm.Read(&found, address) {
		return EFAULT
	} else if found != value {
		return EAGAIN
	}
	return Check(sleep(address, deadline), ETIMEDOUT)
}

// FutexWake wakes up to count of the threads that sleep on the word at address.
func FutexWake(address uintptr, count uint32) Result {
	if !vm.InUserSpace(address, 4) {
		return EFAULT
	}
	wereOn := lock.Lock()
	defer lock.Unlock(wereOn)
	forgetRestOn(address)
	return wake(address, count)
}

func futex(address, operation uintptr, value uint32, timeout uintptr) Result {
	const private = 128
	switch operation &^ private {
	case 0:
		if timeout == 0 {
			return FutexWait(address, value, amd64.Never)
		}
		return timedWait(address, value, timeout)
	case 1:
		return FutexWake(address, value)
	}
	return ENOSYS
}

// timedWait is a FutexWait for as long as the timespec at timeout says.
func timedWait(address uintptr, value uint32, timeout uintptr) Result {
	length, err := readTime(timeout)
	if err != 0 {
		return err
	}
	if sched.Current().Patrols {
		return FutexWait(address, value, beginRest(address, length))
	}
	result := FutexWait(address, value, sched.After(atLeastANap(length)))
	if result == ETIMEDOUT {
		cutRestShort() // the caller may be trying to stop the world: see patrol.go
	}
	return result
}
