// Package machine simulates a small x86 multiprocessor that runs one scenario.
//
// It moves from state to state by actions. An action is one store leaving a store buffer, or one
// step of a thread: its plain accesses up to and including one operation that others can observe,
// and then whatever follows that they cannot. Plain accesses need no steps of their own because
// a data race is a failure in itself, and there is one exactly when, in some state, the next
// steps of two threads touch the same variable.
package machine

import (
	"fmt"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"turnstile/check/guest/verdict"
	"turnstile/check/interp"
	"turnstile/check/load"
)

// Model is a memory model.
type Model string

// The memory models.
const (
	SC   Model = "sc"   // every store is seen by all at once
	TSO  Model = "tso"  // x86: each CPU's stores wait in a FIFO buffer
	Safe Model = "safe" // a read that overlaps a write returns any value
)

// Set makes a Model a flag.Value.
func (m *Model) Set(name string) error {
	if !slices.Contains([]Model{SC, TSO, Safe}, Model(name)) {
		return fmt.Errorf("the memory models are %s, %s and %s", SC, TSO, Safe)
	}
	*m = Model(name)
	return nil
}

func (m *Model) String() string { return string(*m) }

const (
	// MaxThreads bounds a scenario's threads, handlers included.
	MaxThreads = 10
	// MaxBuffer bounds Config.Buffer.
	MaxBuffer = 8
	// stepFuel is how many instructions a step may take before it counts as an endless loop.
	stepFuel = 2_000_000
)

// Config says what a Machine runs.
type Config struct {
	Setup    *ssa.Function // sets up whichever of its scenarios sim.Scenario picks
	Scenario int           // which one, from 0
	File     string        // the file under test; a schedule shows its calls to other files as one row each
	Model    Model
	Buffer   int // how many stores a CPU can hold back
}

// Failure is a verdict with one sentence on what went wrong.
type Failure struct {
	Kind verdict.Kind
	Text string
}

// Machine is one scenario, in one state at a time.
type Machine struct {
	Config
	// Scenarios names all that Setup offers.
	Scenarios []string
	// Remarks are what was noticed on the way that is no failure.
	Remarks []string
	// NeedsProgress says that a livelock is a failure.
	NeedsProgress bool

	vm        *interp.VM
	natives   map[string]native
	functions []function // by ID
	rules     rules
	roles     []role

	threads []thread // with memory, the present state
	initial snapshot
	loaded  snapshot
	stacks  stackTable
	step    step
	roots   []cell // scratch space for collectGarbage

	sharing  sharing
	counters counters
	recorder *recorder // nil unless a schedule is being replayed
}

// rules are what a scenario asks for while it is set up.
type rules struct {
	oneCPU             bool
	indivisible        []string
	onlyThrough        string
	onlyLoadsAndStores bool
	neverBlock         bool
	byPriority         bool
	allAsleep          verdict.Kind
	wrapLimit          interp.Cell
	wrapCycle          interp.Closure
}

// A role is what never changes about a thread.
type role struct {
	name      string
	body      interp.Closure
	cpu       int // numbered as the first thread on it
	isHandler bool
	sharesCPU bool
}

// function is what the machine knows of a function.
type function struct {
	owner       string // the type that it is a method of, with its folder
	checked     bool   // it is the code under test, to which reports point
	underTest   bool   // it is in Config.File
	indivisible bool
}

// New sets a scenario up. A Failure means that it went wrong before any thread ran.
func New(config Config) (*Machine, *Failure) {
	m := &Machine{Config: config, rules: rules{allAsleep: verdict.Deadlock}}
	m.natives = m.allNatives()
	m.vm = interp.New(config.Setup.Prog, (*host)(m), MaxThreads)
	m.stacks.ids, m.counters.watched = map[string]stackID{}, map[vantage]int{}
	for _, fn := range []*ssa.Function{config.Setup.Pkg.Func("init"), config.Setup} {
		if failure := m.runAlone(m.vm.ClosureOf(fn)); failure != nil {
			return m, failure
		}
	}
	if m.rules.wrapLimit != 0 {
		if failure := m.advanceToWrap(); failure != nil {
			return m, failure
		}
	}
	m.placeThreads()
	m.vm.SetBaseline()
	m.save(&m.initial)
	return m, nil
}

// runAlone runs a function to its end, as part of setting up.
func (m *Machine) runAlone(body interp.Closure) *Failure {
	m.step = step{settingUp: true, thread: &thread{interruptsOn: true}}
	m.vm.Start(body)
	m.execute()
	return m.step.failure
}

func (m *Machine) placeThreads() {
	for i := range m.roles {
		if m.rules.oneCPU {
			m.roles[i].cpu = 0
		}
		if first := m.roles[i].cpu; first != i {
			m.roles[i].sharesCPU, m.roles[first].sharesCPU = true, true
		}
		m.vm.Start(m.roles[i].body)
		handler := m.roles[i].isHandler
		m.threads = append(m.threads, thread{stack: m.internStack(), interruptsOn: !handler, keepOff: handler})
	}
}

// Reset goes to the first state, in which each thread stands before its first observable operation.
func (m *Machine) Reset() *Failure {
	m.restore(&m.initial)
	for i := range m.threads {
		if m.run(i, 0, true); m.step.failure != nil {
			return m.step.failure
		}
	}
	m.save(&m.loaded)
	return nil
}

// Threads names the threads.
func (m *Machine) Threads() (names []string) {
	for _, r := range m.roles {
		names = append(names, r.name)
	}
	return names
}

// Work is how many instructions have run so far.
func (m *Machine) Work() int { return m.vm.Executed }

// Bytes is roughly how much memory the machine's own tables take.
func (m *Machine) Bytes() int { return m.stacks.bytes }

func (m *Machine) remark(format string, args ...any) {
	if text := fmt.Sprintf(format, args...); !slices.Contains(m.Remarks, text) {
		m.Remarks = append(m.Remarks, text)
	}
}

// host is the Machine as the interpreter sees it.
type host Machine

const spinLockType = "sync.SpinLock"

func (h *host) Describe(fn *interp.Function) {
	source := fn.Source
	file := source.Prog.Fset.Position(source.Pos()).Filename
	path, declared := packagePath(source), source.Synthetic == ""
	inGuest := strings.HasPrefix(file, load.GuestFolder)
	info := function{checked: !inGuest && file != load.QueueFile && !load.IsStandard(path) && source.Syntax() != nil}
	info.underTest = file == h.File
	if receiver := source.Signature.Recv(); receiver != nil && declared {
		info.owner = strings.TrimPrefix(strings.TrimPrefix(receiver.Type().String(), "*"), "turnstile/")
		info.indivisible = slices.Contains(h.rules.indivisible, info.owner)
		fn.Watched = true
	}
	if inGuest && source.Blocks == nil {
		fn.Native = h.natives[source.Pkg.Pkg.Name()+"."+source.Name()]
	}
	if load.IsStandard(path) && !inGuest {
		fn.Native = h.vm.LibraryNative(path, source)
	}
	fn.Unobserved = strings.HasPrefix(path, "turnstile/"+load.GuestFolder)
	h.functions = append(h.functions, make([]function, max(0, fn.ID+1-len(h.functions)))...)
	h.functions[fn.ID] = info
}

func packagePath(fn *ssa.Function) string {
	if origin := fn.Origin(); origin != nil {
		fn = origin
	}
	if fn.Pkg != nil {
		return fn.Pkg.Pkg.Path()
	} else if fn.Parent() != nil {
		return packagePath(fn.Parent())
	}
	return ""
}

func (h *host) Called(fn *interp.Function, args []interp.Cell) {
	m, t := (*Machine)(h), h.step.thread
	if h.functions[fn.ID].owner == spinLockType {
		if name := fn.Source.Name(); name == "Lock" {
			t.spinLocks++
			m.step.tookGuard = true
		} else if name == "Unlock" && t.spinLocks > 0 {
			t.spinLocks--
		}
	}
	if m.recorder != nil {
		m.recordCall(fn, args)
	}
}

func (h *host) Access(at interp.Address, n int, write bool) bool {
	return (*Machine)(h).plainAccess(at, n, write)
}

func (h *host) Retried() {
	if frames := h.vm.Frames(); h.functions[frames[len(frames)-1].Function.ID].checked {
		h.step.retried = true
	}
}

// within reports whether the running thread is inside a method of the named type.
func (m *Machine) within(owner string) bool {
	return slices.ContainsFunc(m.vm.Frames(), func(f interp.Frame) bool { return m.functions[f.Function.ID].owner == owner })
}
