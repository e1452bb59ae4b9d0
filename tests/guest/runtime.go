package main

import (
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"runtime"
	"runtime/debug"
	"sync"
	"sync/atomic"
	"syscall"
	"time"

	"turnstile/abi"
	"turnstile/userprog/sys"
)

func init() {
	scenarios["collect"] = collect
	scenarios["stop-the-world"] = stopTheWorld
	scenarios["recover"] = recoverFromFaults
	scenarios["return-memory"] = returnMemory
	scenarios["hog-memory"] = hogMemory
	scenarios["hog-threads"] = hogThreads
	scenarios["cat"] = func() { io.Copy(os.Stdout, os.Stdin) }
	scenarios["exit"] = func() { os.Exit(argument(1)) }
	scenarios["go-panic"] = func() {
		panic("the guest gives up") // at:go-panic
	}
}

type node struct {
	next  *node
	value int
}

// collect has the collector stop a goroutine that only a signal can preempt, while others
// allocate and use timers.
func collect() {
	var stop atomic.Bool
	var sum atomic.Int64
	var workers sync.WaitGroup
	go func() {
		for !stop.Load() {
		}
	}()
	for range 4 {
		workers.Go(func() {
			var list *node
			for n := range 10_000 {
				list = &node{list, n}
			}
			runtime.GC()
			<-time.After(time.Millisecond)
			for ; list != nil; list = list.next {
				sum.Add(int64(list.value))
			}
		})
	}
	workers.Wait()
	stop.Store(true)
	fmt.Println("sum:", sum.Load())
}

// stopTheWorld does that again and again, as the collector would, while two threads pass control
// back and forth. Now and then it catches one in the few instructions before a call that blocks.
func stopTheWorld() {
	ping, pong := sys.NewSemaphore("ping", 0), sys.NewSemaphore("pong", 0)
	sys.Go("A", func() {
		for {
			ping.Signal()
			pong.Wait()
		}
	})
	sys.Go("B", func() {
		for {
			ping.Wait()
			pong.Signal()
		}
	})
	sys.SetPriority(abi.Highest)
	var stats runtime.MemStats
	stops := 0
	for range argument(1) {
		sys.Sleep(50*time.Microsecond + rand.N(10*time.Microsecond))
		runtime.ReadMemStats(&stats) // stops the world, and is quicker than a collection
		stops++
	}
	fmt.Println("stops:", stops)
}

func attempt(f func()) (failure string) {
	defer func() { failure = fmt.Sprint(recover()) }()
	f()
	return
}

func recoverFromFaults() {
	var missing *node
	fmt.Println(attempt(func() { missing.value++ }))
	fmt.Println(attempt(func() { fmt.Println(1 / (len(os.Args) - 1)) }))
}

const (
	page  = 4096
	block = 120 << 20 // four of these are more than the machine has
)

func touch(memory []byte) (stale int) {
	for i := 0; i < len(memory); i += page {
		stale += int(memory[i])
		memory[i] = 1
	}
	return stale
}

func mapMemory(size int) []byte {
	const readWrite, privateAnonymous = 3, 0x22
	memory, err := syscall.Mmap(-1, 0, size, readWrite, privateAnonymous)
	if err != nil {
		panic(err)
	}
	return memory
}

// returnMemory needs each of the two ways to give memory back, or it runs out.
func returnMemory() {
	stale := touch(make([]byte, block))
	debug.FreeOSMemory()
	first := mapMemory(block)
	stale += touch(first)
	syscall.Munmap(first)
	fmt.Println("stale:", stale+touch(mapMemory(3*block)))
}

func hogMemory() { touch(mapMemory(5 * block)) }

func hogThreads() {
	for range 1000 {
		go func() {
			runtime.LockOSThread()
			time.Sleep(time.Hour)
		}()
	}
	time.Sleep(time.Hour)
}
