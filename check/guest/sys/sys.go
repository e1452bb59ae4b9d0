// Package sys stands in for userprog/sys. As in the kernel, the primitives of sync/ do the work.
// They have checks of their own, so here each system call is one step.
package sys

import (
	"turnstile/check/guest/sim"
	"turnstile/sched"
	"turnstile/sync"
)

func init() {
	sim.Indivisible("userprog/sys.Semaphore")
	sim.Indivisible("userprog/sys.Mutex")
	sim.Indivisible("userprog/sys.Cond")
}

type Semaphore struct {
	name   string
	kernel sync.Semaphore
}

func NewSemaphore(name string, value int) *Semaphore {
	if value < 0 {
		sched.Misuse("made a semaphore with a negative value")
	}
	s := &Semaphore{name: name}
	s.kernel.Init(value)
	return s
}

func (s *Semaphore) Wait()      { s.kernel.Wait() }
func (s *Semaphore) Signal()    { s.kernel.Signal() }
func (s *Semaphore) Value() int { return s.kernel.Value() }

type Mutex struct {
	name   string
	kernel sync.Mutex
}

func NewMutex(name string) *Mutex { return &Mutex{name: name} }

func (m *Mutex) Lock()   { m.kernel.Lock() }
func (m *Mutex) Unlock() { m.kernel.Unlock() }

type Cond struct {
	name   string
	kernel sync.Cond
}

func NewCond(name string) *Cond { return &Cond{name: name} }

func (c *Cond) Wait(m *Mutex) { c.kernel.Wait(&m.kernel) }
func (c *Cond) Signal()       { c.kernel.Signal() }
func (c *Cond) Broadcast()    { c.kernel.Broadcast() }

func Yield() { sched.Yield() }

func Unwritten(function string, lab int) { sched.Unwritten(function, lab) }

// Say prints nothing: the same line would come once for every schedule.
func Say(format string, args ...any) {}
