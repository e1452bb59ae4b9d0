package machine

import (
	"slices"
	"strings"

	"turnstile/check/guest/verdict"
)

// ExplainStuck says why no thread will ever finish from the present state, and records one turn
// of each thread that spins.
func (m *Machine) ExplainStuck() *Failure {
	kind, parts := m.rules.allAsleep, []string(nil)
	settler := slices.IndexFunc(m.threads, func(t thread) bool { return t.status == settling })
	for i := range m.threads {
		t, name := &m.threads[i], m.roles[i].name
		if t.status == done || t.status == settling || m.keptOffCPU(i) && t.status == ready {
			continue
		}
		m.vm.Resume(&m.stacks.all[t.stack])
		where := m.placeUnderTest().at()
		if t.refusal != 0 {
			return &Failure{verdict.NotRefused, name + " " + m.vm.String(cell(t.refusal)) +
				", and waits for ever" + where + " instead of calling sched.Misuse"}
		}
		if where == "" && t.status == ready {
			continue // the scenario holds it back
		}
		if t.status == sleeping {
			parts = append(parts, name+" sleeps for ever"+where)
			continue
		}
		onGuard := m.within(spinLockType)
		m.turnAlone(i, func() { onGuard = onGuard && m.within(spinLockType) && !m.step.tookGuard })
		switch {
		case m.roles[i].isHandler:
			return &Failure{verdict.Deadlock, name + " spins for ever" + where +
				", and " + m.roles[m.roles[i].cpu].name + " cannot go on until the handler returns"}
		case settler >= 0 && !onGuard:
			return &Failure{verdict.BusyWaiting, name + " has to wait, but spins" + where + " instead of sleeping in sched.Block"}
		}
		kind = verdict.EndlessSpin
		parts = append(parts, name+" spins for ever"+where)
	}
	return &Failure{kind, "nobody can go on: " + strings.Join(parts, "; ")}
}

// ExplainLivelock describes a cycle of states that the given actors go round.
func (m *Machine) ExplainLivelock(actors Actors) *Failure {
	var names []string
	for i, r := range m.roles {
		if actors&(Action{Verb: Run, Thread: uint8(i)}).Actor() != 0 {
			names = append(names, r.name)
		}
	}
	return &Failure{verdict.Livelock, strings.Join(names, " and ") +
		" can repeat the last steps for ever, all of them running and none getting in"}
}

// Comment adds a row to the recording.
func (m *Machine) Comment(thread int, text string) {
	m.step = step{number: thread}
	m.record(Event{Kind: Drained, Text: text})
}

// Whereabouts says where each thread is that has not ended.
func (m *Machine) Whereabouts() (all []string) {
	for i, t := range m.threads {
		if m.vm.Resume(&m.stacks.all[t.stack]); m.at() != "" {
			all = append(all, m.roles[i].name+" was"+m.at())
		}
	}
	return all
}
