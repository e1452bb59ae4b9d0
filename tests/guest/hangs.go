package main

import (
	"bufio"
	"fmt"
	"os"
	"runtime"
	"sync"
	"time"

	"turnstile/abi"
	"turnstile/userprog/problems/fastsem"
	"turnstile/userprog/sys"
)

func init() {
	scenarios["mutex-cycle"] = mutexCycle
	scenarios["signalled-but-locked-out"] = signalledButLockedOut
	scenarios["waitgroup-hang"] = waitGroupHang
	scenarios["only-asleep"] = onlyAsleep
	scenarios["echo-line"] = echoLine
	scenarios["slow-holder"] = slowHolder
	scenarios["spin-alone"] = func() { sys.NewSemaphoreOf(abi.SpinSemaphore, "S", 0).Wait() }
	scenarios["heartbeat"] = func() {
		sys.GoAt(20, "heart", func() {
			for {
				sys.Sleep(time.Millisecond)
			}
		})
		doStunt()
	}
	scenarios["no-cue"] = func() { sys.Until(func() bool { return false }) }
	scenarios["compute"] = compute
	scenarios["queue-up"] = queueUp
	scenarios["fast-twice"] = func() {
		s := fastsem.New("S", 1)
		s.Wait()
		s.Wait() // at:fast-twice
	}
	scenarios["unlock-free"] = func() {
		sys.NewMutex("M").Unlock() // at:unlock-free
	}
	scenarios["lock-twice"] = func() {
		m := sys.NewMutex("M")
		m.Lock()
		m.Lock() // at:lock-twice
	}
	scenarios["unlock-theirs"] = func() {
		m := sys.NewMutex("M")
		m.Lock()
		sys.Go("thief", func() {
			m.Unlock() // at:unlock-theirs
		}).Join()
	}
	scenarios["end-holding"] = func() { sys.Go("quitter", sys.NewMutex("M").Lock).Join() }
}

func mutexCycle() {
	a, b := sys.NewMutex("A"), sys.NewMutex("B")
	a.Lock()
	sys.Until(sys.GoAt(20, "other", func() {
		b.Lock()
		a.Lock() // at:cycle-other
	}).Blocked)
	b.Lock() // at:cycle-main
}

// signalledButLockedOut wakes one of two threads that wait for a condition, and keeps the mutex.
func signalledButLockedOut() {
	m, c := sys.NewMutex("M"), sys.NewCond("C")
	waitOnce := func() {
		m.Lock()
		c.Wait(m) // at:cond-wait
	}
	woken := sys.Go("woken", waitOnce)
	sys.Until(woken.Blocked)
	sys.Until(sys.Go("unwoken", waitOnce).Blocked)
	m.Lock()
	sys.Narrate(true)
	c.Signal()
	woken.Join()
}

// waitGroupHang involves the Go runtime as much as it can: the collector's threads have run,
// main waits in Go, and a plain goroutine waits in the kernel.
func waitGroupHang() {
	runtime.GC()
	time.Sleep(time.Millisecond)
	never := sys.NewSemaphore("never", 0)
	var done sync.WaitGroup
	done.Go(func() {
		never.Wait() // at:goroutine-waits
	})
	done.Wait()
}

// onlyAsleep blocks, each time with nothing left but a different kind of timer.
func onlyAsleep() {
	const nap = 100 * time.Millisecond
	s := sys.NewSemaphore("S", 0)
	sys.Go("kernel sleeper", func() { sys.Sleep(nap); s.Signal() })
	s.Wait()
	sys.Go("Go sleeper", func() { time.Sleep(nap); s.Signal() })
	s.Wait()
	time.AfterFunc(nap, s.Signal)
	s.Wait()
	s.SignalAfter(nap)
	s.Wait()
	fmt.Println("woken")
}

func echoLine() {
	s := sys.NewSemaphore("S", 0)
	var line string
	sys.Go("reader", func() {
		fmt.Println("reading")
		line, _ = bufio.NewReader(os.Stdin).ReadString('\n')
		s.Signal()
	})
	s.Wait()
	fmt.Printf("read %q\n", line)
}

// slowHolder has threads spin on every CPU, for longer than the watchdog's patience, for a sleeper.
func slowHolder() {
	s := sys.NewSemaphoreOf(abi.SpinSemaphore, "S", 0)
	var spinners []*sys.Thread
	for range sys.CPUs() {
		spinners = append(spinners, sys.Go("spinner", func() { s.Wait(); s.Signal() }))
	}
	sys.Sleep(1200 * time.Millisecond)
	s.Signal()
	joinAll(spinners...)
	fmt.Println("released")
}

func compute() {
	fmt.Println("computing")
	for n := 0; n >= 0; n = (n + 1) % 1000 { // at:compute
	}
}

func queueUp() {
	s := sys.NewSemaphore("tickets", 1)
	s.Wait()
	for n, name := range []string{"zed", "amy", "bob"} {
		sys.Until(sys.GoAt(abi.Priority(5+n), name, s.Wait).Blocked)
	}
	compute()
}
