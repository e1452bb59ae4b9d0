// Package linux hosts the stock Go runtime, by answering the Linux system calls that it makes.
// Nothing here is needed to understand synchronization.
package linux

import (
	"turnstile/arch/amd64"
	"turnstile/proc/vm"
	"turnstile/sched"
)

// Result is what a system call returns: a value, or a negative error number.
type Result int64

// Linux's error numbers.
const (
	EPERM     Result = -1
	ENOENT    Result = -2
	ESRCH     Result = -3
	EBADF     Result = -9
	EAGAIN    Result = -11
	ENOMEM    Result = -12
	EFAULT    Result = -14
	EBUSY     Result = -16
	EINVAL    Result = -22
	EMFILE    Result = -24
	EPIPE     Result = -32
	ENOSYS    Result = -38
	ETIMEDOUT Result = -110
)

// Check is 0 if ok, and otherwise failure.
func Check(ok bool, failure Result) Result {
	if ok {
		return 0
	}
	return failure
}

// lock guards the package's state, except what only one thread uses.
var lock amd64.Lock

// Call carries out the system call in f.
func Call(f *amd64.Frame) Result {
	// Linux takes the call's number in AX, and its first four arguments in these.
	a := f.DI
	b := f.SI
	c := f.DX
	d := f.R10
	switch f.AX {
	case 0:
		return read(a, b, c)
	case 1:
		return write(a, b, c)
	case 3:
		return closeFile(a)
	case 9:
		return mmap(a, b, c, d)
	case 10: // mprotect
		return Check(vm.Protect(a, wholePages(b), access(c)), EINVAL)
	case 11: // munmap
		return Check(vm.Unmap(a, wholePages(b)), EINVAL)
	case 13:
		return sigaction(a, b, c)
	case 14:
		return sigprocmask(a, b, c)
	case 15:
		return sigreturn(f)
	case 24: // sched_yield
		sched.YieldToAll()
		return 0
	case 28: // madvise, of which only MADV_DONTNEED changes anything
		return Check(c != 4 || vm.Discard(a, wholePages(b)), EINVAL)
	case 35:
		return nanosleep(a)
	case 39: // getpid
		return processID
	case 56:
		return clone(f)
	case 60: // exit
		sched.Exit()
	case 62: // kill
		return tgkill(a, uintptr(sched.Current().ID()), b)
	case 72:
		return fcntl(a, b, c)
	case 95:
		return umask(a)
	case 102, 104, 107, 108: // getuid, getgid, geteuid, getegid
		return rootID
	case 110: // getppid
		return parentID
	case 111: // getpgrp
		return processID
	case 115, 162: // getgroups, of which there are none; sync
		return 0
	case 118, 120:
		return getresuid(a, b, c)
	case 121, 124: // getpgid, getsid
		if a != 0 && a != processID {
			return ESRCH
		}
		return processID
	case 131:
		return sigaltstack(a, b)
	case 158: // arch_prctl(ARCH_SET_FS)
		if a != 0x1002 || b >= amd64.UserEnd {
			return EINVAL
		}
		f.FS = b
		return 0
	case 186: // gettid
		return Result(sched.Current().ID())
	case 202:
		return futex(a, b, uint32(c), d)
	case 204: // sched_getaffinity
		cpus := uint64(1)<<amd64.CPUs() - 1
		if b < 8 || !vm.Write(c, &cpus) {
			return EFAULT
		}
		return 8
	case 228:
		return clockGettime(a, b)
	case 231: // exit_group
		sched.Quit(sched.Ending{Cause: sched.Exited, Number: int(a % 256)})
	case 233:
		return epollCtl(a, b, c, d)
	case 234:
		return tgkill(a, b, c)
	case 257: // openat: there are no files
		return ENOENT
	case 281:
		return epollWait(a, b, int32(c), int32(d))
	case 290: // eventfd2
		return open(file{kind: event})
	case 291: // epoll_create1
		return open(file{kind: epoll})
	case 293:
		return pipe2(a, b)
	case 318:
		return getrandom(a, b)
	}
	return ENOSYS
}

// Go's heap asks for addresses of its own choosing, going up. Everything else gets the next
// addresses going down. Neither is reused: there are terabytes.
const (
	stackSize   = 1 << 20
	lowestGiven = 0x7000_0000_0000
)

var askedUpTo, givenDownTo uintptr

func wholePages(size uintptr) uintptr { return (size + amd64.PageSize - 1) &^ (amd64.PageSize - 1) }

func access(protection uintptr) vm.Access {
	return [4]vm.Access{vm.NoAccess, vm.ReadOnly, vm.ReadWrite, vm.ReadWrite}[protection%4]
}

func mmap(address, size, protection, flags uintptr) Result {
	const fixed, anonymous = 0x10, 0x20
	wereOn := lock.Lock()
	defer lock.Unlock(wereOn)
	size = wholePages(size)
	switch {
	case size == 0 || flags&anonymous == 0:
		return EINVAL
	case flags&fixed != 0:
	case address >= askedUpTo && address < lowestGiven && size < lowestGiven-address:
		askedUpTo = address + size
	case size < givenDownTo-lowestGiven:
		givenDownTo -= size
		address = givenDownTo
	default:
		return ENOMEM
	}
	if !vm.Map(address, size, access(protection)) {
		return ENOMEM
	}
	return Result(address)
}

func getrandom(address, size uintptr) Result {
	size = min(size, 256)
	for i := range size {
		if b := byte(sched.Random()); !vm.Write(address+i, &b) {
			return EFAULT
		}
	}
	return Result(size)
}
