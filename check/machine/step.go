package machine

import (
	"fmt"

	"turnstile/check/guest/verdict"
	"turnstile/check/interp"
)

// Verb is what an Action does.
type Verb uint8

// The verbs.
const (
	Run     Verb = iota // the thread takes a step
	Drain               // the oldest store leaves the buffer of the CPU with that number
	Persist             // the thread spins alone until its count of turns makes it do something new
)

// Action leads from one state to the next.
type Action struct {
	Verb   Verb
	Thread uint8
	Choice uint8 // which value a safe register makes up
}

// Actors is a set of threads and store buffers.
type Actors uint32

// Actor is who takes the action.
func (a Action) Actor() Actors {
	if a.Verb == Drain {
		return 1 << (MaxThreads + a.Thread)
	}
	return 1 << a.Thread
}

// Outcome is what came of an Action.
type Outcome struct {
	Failure    *Failure
	Impossible bool // the thread has to wait for its store buffer
	Refused    bool // a misuse was rightly refused, which ends the execution
	Choices    int  // how many values Choice could have had, if more than one
}

// privateBudget is how many accesses to unshared variables a step may make. Without it,
// a spin on a variable that nobody else has been seen to write yet would never end its step.
const privateBudget = 300

// step is the step being taken.
type step struct {
	number    int // of the thread
	thread    *thread
	settingUp bool
	began     int  // vm.Executed at its start
	observed  bool // it has had its one observable operation
	section   int  // the serial number of the indivisible call that it is making
	private   int  // what is left of privateBudget
	choice    int
	peeking   bool
	retried   bool // a loop came round with nothing changed
	tookGuard bool // it called a SpinLock's Lock
	paused    bool
	yielded   bool
	returned  bool // it ended in the scenario's own code
	lastWord  interp.Address
	footprint []access

	failure    *Failure
	impossible bool
	refused    bool
	choices    int
}

// AppendActions lists what may happen next, each with Choice 0.
func (m *Machine) AppendActions(actions []Action) []Action {
	for i := range m.threads {
		if m.mayRun(i) {
			actions = append(actions, Action{Verb: Run, Thread: uint8(i)})
			if m.threads[i].status == ready && m.isCounting(i) {
				actions = append(actions, Action{Verb: Persist, Thread: uint8(i)})
			}
		}
	}
	for i := range m.threads {
		if m.threads[i].buffer.count > 0 {
			actions = append(actions, Action{Verb: Drain, Thread: uint8(i)})
		}
	}
	return actions
}

// Eager is the set of actors that have something to do, given the chance.
func (m *Machine) Eager() (eager Actors) {
	for i := range m.threads {
		if m.threads[i].status == ready {
			eager |= Action{Verb: Run, Thread: uint8(i)}.Actor()
		}
		if m.threads[i].buffer.count > 0 {
			eager |= Action{Verb: Drain, Thread: uint8(i)}.Actor()
		}
	}
	return eager
}

// Finished reports whether every thread has ended.
func (m *Machine) Finished() bool {
	for i := range m.threads {
		if m.threads[i].status != done {
			return false
		}
	}
	return true
}

func (m *Machine) mayRun(i int) bool {
	switch m.threads[i].status {
	case sleeping, done:
		return false
	case settling:
		return m.Eager() == 0
	}
	return !m.keptOffCPU(i) && (m.Model != Safe || m.bufferOf(i).count == 0)
}

func (m *Machine) keptOffCPU(i int) bool {
	for other := range m.threads {
		me, t := &m.threads[i], &m.threads[other]
		outranks := t.status == ready && t.priority > me.priority && !me.holdsCPU
		if (t.holdsCPU || outranks) && other != i && m.roles[other].cpu == m.roles[i].cpu {
			return true
		}
	}
	return false
}

// Do takes an action that AppendActions offered.
func (m *Machine) Do(a Action) Outcome {
	switch i := int(a.Thread); a.Verb {
	case Run:
		m.run(i, int(a.Choice), false)
		m.noticeSpinWithoutPause(i)
	case Drain:
		m.drain(i, int(a.Choice))
	case Persist:
		m.persist(i)
	}
	return Outcome{m.step.failure, m.step.impossible, m.step.refused, m.step.choices}
}

func (m *Machine) run(i, choice int, observed bool) {
	t := &m.threads[i]
	m.vm.Executed += len(m.vm.Changed) / 4 // for copying the state
	m.step = step{
		number: i, thread: t, began: m.vm.Executed, observed: observed, choice: choice,
		private: privateBudget, footprint: m.step.footprint[:0],
	}
	m.vm.Resume(&m.stacks.all[t.stack])
	m.vm.UseArena(i)
	if m.execute(); m.step.ended() {
		return
	}
	if m.vm.Finished() {
		*t = thread{status: done, buffer: t.buffer}
		m.record(Event{Kind: Ended})
	}
	t.stack = m.internStack()
	t.holdsCPU = !observed && !m.step.yielded && m.roles[i].sharesCPU && t.status == ready && !t.interruptsOn
	m.countWaiters()
	m.collectGarbage()
}

// ended reports whether the step leads to no state.
func (s *step) ended() bool { return s.failure != nil || s.refused || s.impossible }

func (m *Machine) countWaiters() {
	for i := range m.threads {
		if t := &m.threads[i]; t.wait == draining && m.bufferOf(i).count == 0 {
			t.wait = waiting
		}
	}
}

func (m *Machine) execute() {
	fault := m.vm.Run(stepFuel)
	m.recorder.finish()
	if fault == nil {
		return
	}
	switch fault.Kind {
	case interp.Panicked:
		m.refuse(verdict.Panic, "panics", fault.Text)
	case interp.OutOfFuel:
		m.fail(verdict.EndlessLoop, "%s goes round the loop%s for %s without looking at anything that another thread could change",
			m.who(), m.at(), fault.Text)
	case interp.OutOfMemory:
		m.fail(verdict.OutOfMemory, "%s needs %s%s", m.who(), fault.Text, m.at())
	case interp.Unsupported:
		m.fail(verdict.Unsupported, "the checker cannot run %s%s", fault.Text, m.at())
	}
}

func (m *Machine) refuse(kind verdict.Kind, verb, text string) {
	if m.step.thread.refusal != 0 {
		m.step.refused = true
		m.vm.Stop()
		return
	}
	m.record(Event{Text: verb})
	m.fail(kind, "%s %s%s: %.200q", m.who(), verb, m.at(), text)
}

func (m *Machine) fail(kind verdict.Kind, format string, args ...any) {
	m.step.failure = &Failure{kind, fmt.Sprintf(format, args...)}
	m.vm.Stop()
}

func (m *Machine) who() string {
	if m.step.settingUp {
		return "the setting up"
	}
	return m.roles[m.step.number].name
}

// isFirst reports whether nothing has run yet in this step.
func (m *Machine) isFirst() bool { return m.vm.Executed == m.step.began }

// stall ends the step before the present operation, and returns false for the caller to pass on.
func (m *Machine) stall() bool {
	m.step.impossible = m.isFirst()
	m.vm.Stall()
	return false
}

// indivisibleCall is the serial number of the outermost indivisible call in progress, or 0.
func (m *Machine) indivisibleCall() int {
	for _, f := range m.vm.Frames() {
		if m.functions[f.Function.ID].indivisible {
			return f.Serial
		}
	}
	return 0
}

// observe asks to make an operation that other threads can observe. It says no if that belongs
// to the next step.
func (m *Machine) observe() bool {
	s := &m.step
	call := m.indivisibleCall()
	if s.settingUp || call != 0 && call == s.section {
		return true
	}
	if s.observed {
		return false
	}
	s.observed, s.section = true, call
	if call != 0 {
		m.recordSection()
	}
	return true
}

// drained reports whether the running thread's stores have all left its buffer, as a fence needs.
func (m *Machine) drained() bool {
	return m.step.settingUp || m.bufferOf(m.step.number).count == 0
}
