package machine

import (
	"slices"

	"turnstile/check/interp"
)

const (
	wrapTrial = 1<<16 + 8  // cycles: enough to see a 16-bit counter wrap
	wrapWork  = 50_000_000 // instructions that they may take
	noWrap    = "No counter was seen to advance evenly up to 2^32, so a wrap may have gone untested."
)

// advanceToWrap brings counters to two cycles before they wrap. Four billion cycles would take
// too long, so it runs some and, if every cell moves by the same amount each time, extrapolates.
func (m *Machine) advanceToWrap() *Failure {
	m.vm.SetBaseline()
	var failure *Failure
	cycle := func() []cell {
		m.vm.UseArena(0)
		if failure == nil {
			failure = m.runAlone(m.rules.wrapCycle)
		}
		m.vm.Collect(nil)
		var now snapshot
		m.save(&now)
		return now.cells
	}
	cycle() // the first may differ from the rest
	origin, second := cycle(), cycle()
	if len(origin) != len(second) {
		m.remark(noWrap)
		return failure
	}
	after := func(cycles cell) []cell {
		cells := make([]cell, len(origin))
		for i := range cells {
			cells[i] = origin[i] + cycles*(second[i]-origin[i])
		}
		return cells
	}
	jumpTo := func(cycles cell) { m.restore(&snapshot{cells: after(cycles)}) }

	for cycles := cell(2); cycles < wrapTrial && failure == nil; cycles++ {
		if !slices.Equal(cycle(), after(cycles)) || m.Work() > wrapWork {
			m.remark(noWrap)
			jumpTo(max(cycles-2, 0))
			return failure
		}
	}
	cycles := cell(interp.MaxCells) << 32
	for i := range origin {
		if stride := second[i] - origin[i]; stride > 0 {
			cycles = min(cycles, (m.rules.wrapLimit-origin[i])/stride)
		} else if stride < 0 {
			cycles = min(cycles, m.rules.wrapLimit/-stride)
		}
	}
	if failure != nil || cycles < wrapTrial {
		return failure
	}
	// A counter that wraps of its own accord, after the trial, would never get this far.
	if jumpTo(cycles - 3); !slices.Equal(cycle(), after(cycles-2)) || failure != nil {
		m.remark(noWrap)
		jumpTo(0)
	}
	return nil
}
