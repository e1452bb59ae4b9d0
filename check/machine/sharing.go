package machine

import (
	"math/bits"

	"turnstile/check/guest/verdict"
	"turnstile/check/interp"
)

// sharing is which threads have been seen to use each cell. A use that no other thread can
// affect or observe needs no step of its own. Such knowledge may prove wrong later; then the
// search starts again, so the search that finishes has relied on nothing false.
type sharing struct {
	cells   []users
	learned bool
}

type users struct {
	readers, writers uint16
	racy             bool
}

// Learned reports whether, since the last call, the machine has changed how it divides
// threads into steps. States and schedules from before are then of no use.
func (m *Machine) Learned() bool {
	learned := m.sharing.learned
	m.sharing.learned = false
	return learned
}

func (m *Machine) usersOf(at interp.Address) *users {
	if s := &m.sharing; int(at) >= len(s.cells) {
		s.cells = append(s.cells, make([]users, len(m.vm.Cells)-len(s.cells))...)
	}
	return &m.sharing.cells[at]
}

// use notes a use of a cell by the running thread, and reports whether it is shared.
func (m *Machine) use(at interp.Address, write bool) (shared bool) {
	u, me := m.usersOf(at), uint16(1)<<m.step.number
	all := u.readers | u.writers
	if write {
		shared = all&^me != 0
		if shared && u.writers&me == 0 && bits.OnesCount16(u.writers) <= 1 {
			m.sharing.learned = true
		}
		u.writers |= me
	} else {
		shared = u.writers&^me != 0
		if shared && all&me == 0 && bits.OnesCount16(all) == 1 {
			m.sharing.learned = true
		}
		u.readers |= me
	}
	return shared
}

// affordPrivate reports whether the step has room for one more unshared access.
func (m *Machine) affordPrivate() bool {
	m.step.private--
	return m.step.private >= 0
}

// access is a shared cell that a step touches before others can have observed the step.
type access struct {
	at           interp.Address
	write, plain bool
	event        int // its index among the recorded events
}

func (m *Machine) touch(at interp.Address, write, plain bool) {
	a := access{at: at, write: write, plain: plain}
	if m.recorder != nil {
		a.event = len(m.recorder.events)
	}
	m.step.footprint = append(m.step.footprint, a)
}

func (m *Machine) plainAccess(start interp.Address, n int, write bool) bool {
	if m.step.settingUp || m.step.peeking {
		return true
	}
	m.recorder.finish()
	shared, racy := false, false
	for at := start; int(at-start) < n; at++ {
		shared = m.use(at, write) || shared
		racy = racy || m.usersOf(at).racy
	}
	switch {
	case m.indivisibleCall() != 0:
		return m.affordPrivate() && (!shared || m.observe())
	case shared && m.step.observed, !m.affordPrivate():
		return false
	case shared:
		m.step.observed = racy
		for at := start; int(at-start) < n; at++ {
			m.touch(at, write, true)
		}
	}
	m.recordPlain(start, n, write, shared)
	return true
}

// Race is two threads whose next steps touch the same variable.
type Race struct {
	threads [2]int
	at      interp.Address
}

// RaceFinder compares the steps that can be taken from one state.
type RaceFinder struct {
	footprints [MaxThreads][]access
	taken      [MaxThreads]bool
}

// Note is called after each Do.
func (f *RaceFinder) Note(m *Machine, a Action) {
	if a.Verb == Run && a.Choice == 0 {
		f.footprints[a.Thread] = append(f.footprints[a.Thread][:0], m.step.footprint...)
		f.taken[a.Thread] = true
	}
}

// Find returns a race among the steps noted since the last Find. It leaves m in the loaded state.
func (f *RaceFinder) Find(m *Machine) *Race {
	defer clear(f.taken[:])
	m.Undo()
	for i := range m.threads {
		// A preempted thread may be in the middle of its accesses, though it cannot go on now.
		if !f.taken[i] && m.threads[i].status == ready && m.threads[i].interruptsOn && m.keptOffCPU(i) {
			m.run(i, 0, false)
			f.Note(m, Action{Verb: Run, Thread: uint8(i)})
			m.Undo()
		}
	}
	for second := range m.threads {
		for first := range second {
			masked := m.roles[first].cpu == m.roles[second].cpu &&
				!m.threads[first].interruptsOn && !m.threads[second].interruptsOn
			if !f.taken[first] || !f.taken[second] || masked {
				continue
			}
			if a, _, found := m.conflict(f.footprints[first], f.footprints[second]); found {
				return &Race{[2]int{first, second}, a.at}
			}
		}
	}
	return nil
}

func (m *Machine) conflict(first, second []access) (a, b access, found bool) {
	for _, a := range first {
		for _, b := range second {
			if a.at == b.at && (a.write || b.write) && (a.plain || b.plain) && !m.usersOf(a.at).racy {
				return a, b, true
			}
		}
	}
	return a, b, false
}

// Tolerate makes each access to the race's variable a step of its own, and no longer a race,
// so that a search can show what the race leads to.
func (m *Machine) Tolerate(r *Race) {
	m.usersOf(r.at).racy = true
	m.sharing.learned = true
}

// ExplainRace records the two accesses, from the state in which they race.
func (m *Machine) ExplainRace(r *Race) *Failure {
	var start snapshot
	m.save(&start)
	var footprints [2][]access
	var events [2][]Event
	before := len(m.recorder.events)
	for side, i := range r.threads {
		m.run(i, 0, false)
		footprints[side] = append(footprints[side], m.step.footprint...)
		events[side] = append(events[side], m.recorder.events...)
		m.recorder.events = m.recorder.events[:before]
		m.restore(&start)
	}
	a, b, _ := m.conflict(footprints[0], footprints[1])
	events[0][a.event].spellOut()
	events[1][b.event].spellOut()
	m.recorder.events = append(events[0][:a.event+1], events[1][before:b.event+1]...)
	name, _ := m.variable(r.at)
	verbs := map[bool]string{false: "reads", true: "writes"}
	m.fail(verdict.DataRace, "%s %s %s%s while %s %s it%s, and nothing makes one wait for the other",
		m.roles[r.threads[0]].name, verbs[a.write], name, events[0][a.event].Place.at(),
		m.roles[r.threads[1]].name, verbs[b.write], events[1][b.event].Place.at())
	return m.step.failure
}
