package machine

import (
	"slices"

	"turnstile/check/interp"
)

// FindCounters watches the thread that has just run go on alone, and notes what it counts
// if it spins.
func (m *Machine) FindCounters() {
	const triesPerPlace = 3
	i := m.step.number
	from := vantage{m.blurredStack(m.threads[i].stack), m.step.paused}
	if !m.step.returned && m.counters.watched[from] < triesPerPlace {
		m.counters.watched[from]++
		m.imagine(func() { m.findCountersOf(i) })
	}
}

// A sample is what a spinning thread and memory hold after one step.
type sample struct {
	state string
	stack stackID
	cells []cell // in the order of Memory.Changed
}

// sampleSpin runs a thread alone, and returns the part of its spin in which it looked at nothing
// new and yet never came back to the same state.
func (m *Machine) sampleSpin(i int) (samples []sample) {
	words, pauses := map[interp.Address]bool{}, 0
	for steps := 0; steps < 3*longestTurn && pauses < longSpin; steps++ {
		if !m.stepAlone(i) || m.step.returned {
			return nil
		}
		if !words[m.step.lastWord] { // it is getting on, perhaps through an array
			words[m.step.lastWord], samples, pauses = true, nil, 0
		}
		if m.step.paused {
			pauses++
		}
		var now snapshot
		m.save(&now)
		state := string(m.AppendState(nil))
		if again := slices.IndexFunc(samples, func(s sample) bool { return s.state == state }); again >= 0 {
			return samples[:again]
		}
		samples = append(samples, sample{state, m.threads[i].stack, now.cells})
	}
	return samples
}

func (m *Machine) findCountersOf(i int) {
	registers, cells := map[interp.Register][]cell{}, map[interp.Address][]cell{}
	for _, s := range m.sampleSpin(i) {
		stack := &m.stacks.all[s.stack]
		for at, register := range stack.Registers() {
			registers[register] = addValue(registers[register], stack.Live[at])
		}
		for at, value := range s.cells {
			cells[m.vm.Changed[at]] = addValue(cells[m.vm.Changed[at]], value)
		}
	}
	if addCounters(&m.counters.registers, registers)+addCounters(&m.counters.cells, cells) > 0 {
		m.counters.blurred, m.counters.shortcuts = map[stackID]stackID{}, map[situation]stackID{}
		m.counters.endless = map[situation]bool{}
		m.sharing.learned = true
		m.remark("A spin loop counts its turns. Counts above %d were not told apart, "+
			"except that each spin was also followed alone for up to %d steps.", blurLimit, patience)
	}
}

func addValue(values []cell, value cell) []cell {
	if len(values) == counterValues || slices.Contains(values, value) {
		return values
	}
	return append(values, value)
}

func addCounters[K comparable](known *map[K]bool, seen map[K][]cell) (added int) {
	for k, values := range seen {
		if len(values) == counterValues && !(*known)[k] {
			if *known == nil {
				*known = map[K]bool{}
			}
			(*known)[k] = true
			added++
		}
	}
	return added
}
