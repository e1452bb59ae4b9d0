package main

import (
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"os"
	"runtime/debug"
	"slices"
	"syscall"
	"unsafe"

	"turnstile/abi"
	"turnstile/userprog/sys"
)

func init() {
	scenarios["bad-calls"] = badCalls
	scenarios["wild-calls"] = wildCalls
	scenarios["privileged"] = privileged
	scenarios["forge"] = forge
}

// No program may use these addresses.
var badAddresses = []uintptr{
	1, 0xfff, 0x8000, abi.HeaderAddress, abi.KernelBase, abi.UserBase - 1, abi.UserBase - 4, 0x6fff_0000_0000,
	0x7f80_0000_0000, 1<<47 - 1, 1 << 47, 1 << 63, 0xffff_8000_0010_2000, 0xffff_8000_fee0_0300, 1<<64 - 4096, 1<<64 - 1,
}

// call is a system call's number, and then its arguments.
type call [5]uintptr

// Linux's numbers for x86-64. Package syscall has the host's, when this file is vetted.
const (
	sysRead         = 0
	sysWrite        = 1
	sysMprotect     = 10
	sysMunmap       = 11
	sysSigaction    = 13
	sysSigprocmask  = 14
	sysSigreturn    = 15
	sysMadvise      = 28
	sysNanosleep    = 35
	sysExit         = 60
	sysSigaltstack  = 131
	sysArchPrctl    = 158
	sysFutex        = 202
	sysGetAffinity  = 204
	sysClockGettime = 228
	sysExitGroup    = 231
	sysGetrandom    = 318

	sigusr1          = 10
	madviseDontNeed  = 4
	futexWaitPrivate = 128
	archSetFS        = 0x1002
)

const (
	pointer     = 0xdead   // marks the argument that gets a bad address
	goodAddress = 0x400000 // the program's own code
)

// pointerCalls gives, for each call that takes a pointer, good arguments with one pointer marked.
var pointerCalls = []call{
	{sysWrite, 1, pointer, 9},
	{sysSigaction, sigusr1, pointer},
	{sysSigaction, sigusr1, 0, pointer},
	{sysSigprocmask, 0, pointer},
	{sysSigprocmask, 0, 0, pointer},
	{sysNanosleep, pointer},
	{sysSigaltstack, pointer},
	{sysSigaltstack, 0, pointer},
	{sysFutex, pointer, futexWaitPrivate},
	{sysFutex, goodAddress, futexWaitPrivate, 0, pointer},
	{sysGetAffinity, 0, 8, pointer},
	{sysClockGettime, 1, pointer},
	{sysGetrandom, pointer, 8},
	{uintptr(abi.Create), uintptr(abi.Semaphore), pointer},
	{uintptr(abi.Await), goodAddress, pointer},
	{uintptr(abi.Await), pointer, goodAddress},
	{uintptr(abi.Inspect), uintptr(abi.Self), pointer},
}

// badRanges are the kernel's, or reach past the end, or start inside a page.
var badRanges = []struct{ start, size uintptr }{
	{start: abi.HeaderAddress, size: page},
	{start: 0, size: 1 << 40},
	{start: 1 << 40, size: 1 << 63},
	{start: 1 << 40, size: 1<<64 - 2*page},
	{start: 1 << 40, size: 1<<64 - 1},
	{start: 1<<64 - page, size: 2 * page},
	{start: 1<<40 + 1, size: page},
}

func oneOf[T any](random *rand.Rand, choices ...T) T { return choices[random.IntN(len(choices))] }

// A mistake makes up a call that is wrong in one way, and says how it must be refused.
type mistake func(*rand.Rand) (call, syscall.Errno)

func unknownNumber(random *rand.Rand) (call, syscall.Errno) {
	number := oneOf[uintptr](random, 400, 1100, 1<<32) + uintptr(random.IntN(500))
	return call{number, oneOf(random, badAddresses...), oneOf(random, badAddresses...)}, syscall.ENOSYS
}

func badPointer(random *rand.Rand) (call, syscall.Errno) {
	c := oneOf(random, pointerCalls...)
	c[slices.Index(c[:], pointer)] = oneOf(random, badAddresses...)
	return c, syscall.EFAULT
}

// badHandle uses one that was never given out, or one of the wrong kind.
func badHandle(random *rand.Rand) (call, syscall.Errno) {
	const semaphore, mutex = 0, 1 // as badCalls makes them
	number := abi.Wait + abi.Call(random.IntN(int(abi.Broadcast-abi.Wait+1)))
	wrongKind := uintptr(semaphore)
	if number <= abi.Value {
		wrongKind = mutex
	}
	handle := oneOf(random, wrongKind, 2, abi.MaxObjects-1, abi.MaxObjects, 1<<32, 1<<64-1)
	return call{uintptr(number), handle, oneOf(random, badAddresses...)}, syscall.EBADF
}

func badRange(random *rand.Rand) (call, syscall.Errno) {
	number := oneOf[uintptr](random, sysMprotect, sysMunmap, sysMadvise)
	r := oneOf(random, badRanges...)
	return call{number, r.start, r.size, madviseDontNeed}, syscall.EINVAL
}

func hugeArgument(random *rand.Rand) (call, syscall.Errno) {
	huge := uintptr(1<<31) << random.IntN(33)
	calls := []call{
		{uintptr(abi.SetPriority), huge},
		{uintptr(abi.UseCPUs), huge},
		{uintptr(abi.Create), huge + 1, goodAddress},
		{uintptr(abi.Create), 1, goodAddress, huge},
		{uintptr(abi.RaceReset), huge},
		{uintptr(abi.RaceReset), 0, huge},
		{uintptr(abi.RaceRun), huge, 1},
		{sysSigaction, huge},
		{sysArchPrctl, archSetFS, 1 << 63},
	}
	return oneOf(random, calls...), syscall.EINVAL
}

// badCalls makes calls that are each wrong in one way, and counts those that were not refused.
func badCalls() {
	random := rand.New(rand.NewPCG(uint64(argument(1)), 0))
	sys.NewSemaphore("S", 0)
	sys.NewMutex("M")
	accepted := 0
	for range argument(2) {
		makeUp := oneOf[mistake](random, unknownNumber, badPointer, badHandle, badRange, hugeArgument)
		c, want := makeUp(random)
		_, _, err := syscall.RawSyscall6(c[0], c[1], c[2], c[3], c[4], 0, 0)
		if err != want {
			accepted++
			if accepted < 5 {
				fmt.Printf("%#x: %v, not %v\n", c, err, want)
			}
		}
	}
	fmt.Println("not refused:", accepted)
}

// stoppers would most often end a run of wildCalls at once.
var stoppers = []uintptr{
	sysSigreturn, sysExit, sysExitGroup, uintptr(abi.Sleep), uintptr(abi.Work),
}

// wildCalls makes calls at random from several threads, with no thought for its own survival.
func wildCalls() {
	scratch := uintptr(unsafe.Pointer(&mapMemory(1 << 16)[0]))
	fmt.Println("going wild")
	var threads sys.Group
	for n := range 4 {
		random := rand.New(rand.NewPCG(uint64(argument(1)), uint64(n)))
		below := func(limit int) uintptr { return uintptr(random.IntN(limit)) }
		value := func() uintptr {
			return oneOf(random, below(4), below(20), scratch+below(16)*page, oneOf(random, badAddresses...))
		}
		threads.Go("wild", func() {
			for range 5000 {
				number := oneOf(random, below(320), uintptr(abi.Null)+below(26))
				first := value()
				leftOut := slices.Contains(stoppers, number) && below(200) != 0
				readsTheTestsInput := number == sysRead && first == 0
				if !leftOut && !readsTheTestsInput {
					syscall.Syscall6(number, first, value(), value(), value(), value(), value())
				}
			}
		})
	}
	threads.Run()
}

// execute runs machine code, which gets argument in AX.
func execute(code []byte, argument uintptr) uintptr {
	memory := mapMemory(page)
	copy(memory, code)
	entry := &struct{ code *byte }{&memory[0]}
	return (*(*func(uintptr) uintptr)(unsafe.Pointer(&entry)))(argument)
}

func privileged() {
	const ret = 0xc3
	debug.SetPanicOnFault(true)
	fmt.Println("control:", execute([]byte{0x48, 0xff, 0xc0, ret}, 41)) // INC AX
	instructions := map[string][]byte{
		"cli": {0xfa}, "hlt": {0xf4}, "out": {0xe6, 0xf4}, "in": {0xe4, 0xe9}, "wrmsr": {0x0f, 0x30},
		"cr3": {0x0f, 0x22, 0xd8}, "swapgs": {0x0f, 0x01, 0xf8}, "int": {0xcd, abi.VectorPanic},
		"read": {0x48, 0x8b, 0x00}, "write": {0xc6, 0x00, 0xcc}, "jump": {0xff, 0xd0},
	}
	execute(append(instructions[os.Args[1]], ret), uintptr(argument(2)))
	fmt.Println("it was allowed")
}

// forge returns from a signal that never came, through a frame of its own making.
func forge() {
	const spAt, ipAt, flagsAt = 160, 168, 176 // in a ucontext
	random := rand.New(rand.NewPCG(uint64(argument(1)), 0))
	frame, code := mapMemory(1 << 16)[1<<15:], mapMemory(page)
	for i := range 1024 {
		frame[i] = byte(random.Uint32())
	}
	// If the forged flags raised the I/O privilege, this would power the machine off.
	copy(code, []byte{0xfa, 0xe6, 0xf4, 0xeb, 0xfe}) // CLI; OUT; JMP to itself
	pick := func(good *byte) uint64 {
		if random.IntN(2) == 0 {
			return uint64(uintptr(unsafe.Pointer(good)))
		}
		return uint64(badAddresses[random.IntN(len(badAddresses))])
	}
	binary.LittleEndian.PutUint64(frame[spAt:], pick(&frame[4096]))
	binary.LittleEndian.PutUint64(frame[ipAt:], pick(&code[0]))
	binary.LittleEndian.PutUint64(frame[flagsAt:], random.Uint64()&^0x200|0x3000)
	// MOV AX, SP; MOV $15, AX; SYSCALL
	execute([]byte{0x48, 0x89, 0xc4, 0xb8, 15, 0, 0, 0, 0x0f, 0x05}, uintptr(unsafe.Pointer(&frame[8]))-8)
	fmt.Println("it was allowed")
}
