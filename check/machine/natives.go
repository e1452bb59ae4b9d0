package machine

import (
	"fmt"
	"strconv"

	"turnstile/check/guest/verdict"
	"turnstile/check/interp"
)

// A native carries out a function that check/guest declares without a body.
type (
	cell   = interp.Cell
	native = func(args []cell) cell
)

// noResult adapts a native that returns nothing.
func noResult(f func(args []cell)) native {
	return func(args []cell) cell {
		f(args)
		return 0
	}
}

// plainly adapts one that takes nothing either.
func plainly(f func()) native { return noResult(func([]cell) { f() }) }

func (m *Machine) allNatives() map[string]native {
	text := func(c cell) string { return m.vm.String(c) }
	format := func(args []cell) string { return fmt.Sprintf(text(args[0]), m.vm.Printable(args[1:])...) }
	return map[string]native{
		"amd64.Load":  func(a []cell) cell { return cell(m.load(a[0].Target())) },
		"amd64.Store": noResult(func(a []cell) { m.store(a[0].Target(), uint32(a[1])) }),
		"amd64.TestAndSet": func(a []cell) cell {
			return cell(m.exchange("test-and-set", a[0].Target(), func(old uint32) uint32 { return old | 1 }) & 1)
		},
		"amd64.Swap": func(a []cell) cell {
			return cell(m.exchange("swap", a[0].Target(), func(uint32) uint32 { return uint32(a[1]) }))
		},
		"amd64.CompareAndSwap": func(a []cell) cell {
			return interp.Truth(uint32(a[1]) == m.exchange("compare-and-swap", a[0].Target(), func(old uint32) uint32 {
				if old == uint32(a[1]) {
					return uint32(a[2])
				}
				return old
			}))
		},
		"amd64.FetchAndAdd": func(a []cell) cell {
			return cell(m.exchange("fetch-and-add", a[0].Target(), func(old uint32) uint32 { return old + uint32(a[1]) }))
		},
		"amd64.Fence":             plainly(m.fence),
		"amd64.Pause":             plainly(func() { m.pause("pause") }),
		"amd64.DisableInterrupts": func([]cell) cell { return interp.Truth(m.setInterrupts(false)) },
		"amd64.EnableInterrupts":  plainly(func() { m.setInterrupts(true) }),
		"amd64.InterruptsOn":      func([]cell) cell { return interp.Truth(m.step.thread.interruptsOn) },

		"sim.Scenario": func(a []cell) cell {
			m.Scenarios = append(m.Scenarios, format(a))
			return interp.Truth(len(m.Scenarios)-1 == m.Scenario)
		},
		"sim.Thread": noResult(func(a []cell) {
			m.roles = append(m.roles, role{name: text(a[0]), body: closure(a[1:]), cpu: len(m.roles)})
		}),
		"sim.Handler": noResult(func(a []cell) {
			name := m.roles[a[0]].name + "'s handler"
			m.roles = append(m.roles, role{name: name, body: closure(a[1:]), cpu: int(a[0]), isHandler: true})
		}),
		"sim.Label":              noResult(func(a []cell) { m.vm.Rename(a[1].Target(), text(a[2])) }),
		"sim.OneCPU":             plainly(func() { m.rules.oneCPU = true }),
		"sim.Indivisible":        noResult(func(a []cell) { m.makeIndivisible(text(a[0])) }),
		"sim.OnlyThrough":        noResult(func(a []cell) { m.rules.onlyThrough = text(a[0]) }),
		"sim.OnlyLoadsAndStores": plainly(func() { m.rules.onlyLoadsAndStores = true }),
		"sim.NeverBlock":         plainly(func() { m.rules.neverBlock = true }),
		"sim.ByPriority":         plainly(func() { m.rules.byPriority = true }),
		"sim.IfAllAsleep":        noResult(func(a []cell) { m.rules.allAsleep = verdict.Kind(text(a[0])) }),
		"sim.DemandProgress":     plainly(func() { m.NeedsProgress = true }),
		"sim.NearWrap":           noResult(func(a []cell) { m.rules.wrapLimit, m.rules.wrapCycle = a[0], closure(a[1:]) }),

		"sim.Self":    func([]cell) cell { return cell(m.step.number) },
		"sim.Running": func([]cell) cell { return cell(m.interrupted()) },
		"sim.Name":    func(a []cell) cell { return m.vm.StringCell(m.nameOf(int(a[0]))) },
		"sim.Step":    plainly(m.letOthersRun),
		"sim.Settle":  plainly(m.settle),
		"sim.Peek":    noResult(func(a []cell) { m.step.peeking = a[0] != 0 }),
		"sim.Asleep":  func(a []cell) cell { return interp.Truth(m.threads[a[0]].status == sleeping) },
		"sim.Waiting": func(a []cell) cell { return interp.Truth(m.threads[a[0]].wait == waiting) },
		"sim.WatchForWaiting": noResult(func(a []cell) {
			m.step.thread.onset, m.step.thread.wait = onset(a[0]), notWaiting
		}),
		"sim.KeepInterruptsOff": noResult(func(a []cell) { m.step.thread.keepOff = a[0] != 0 }),
		"sim.ExpectRefusal":     noResult(func(a []cell) { m.step.thread.refusal = int32(a[0]) }),
		"sim.Note": noResult(func(a []cell) {
			if m.recorder != nil {
				m.record(Event{Kind: Noted, Text: text(a[0]) + text(a[1])})
			}
		}),
		"sim.NoteNumber": noResult(func(a []cell) {
			if m.recorder != nil {
				m.record(Event{Kind: Noted, Text: text(a[0]) + strconv.Itoa(int(a[1]))})
			}
		}),
		"sim.PriorityChanged": noResult(func(a []cell) { m.priorityChanged(int(a[0]), int(a[1])) }),
		"sim.Remark":          noResult(func(a []cell) { m.remark("%s", text(a[0])) }),
		"sim.Fail":            noResult(func(a []cell) { m.fail(verdict.Kind(text(a[0])), "%s", format(a[1:])) }),

		"sim.MarkAsleep": plainly(m.markAsleep),
		"sim.Sleep":      plainly(m.sleep),
		"sim.Wake":       noResult(func(a []cell) { m.wake(int(a[0])) }),
		"sim.WakeNobody": plainly(m.wakeNobody),
		"sim.Yield":      plainly(m.yield),
		"sim.Refuse":     noResult(func(a []cell) { m.refuse(verdict.Misuse, "calls Misuse", text(a[0])) }),
	}
}

func closure(cells []cell) interp.Closure {
	return interp.Closure{Function: cells[0], Variables: cells[1]}
}

func (m *Machine) makeIndivisible(owner string) {
	m.rules.indivisible = append(m.rules.indivisible, owner)
	for i := range m.functions {
		if m.functions[i].owner == owner {
			m.functions[i].indivisible = true
		}
	}
}

func (m *Machine) nameOf(thread int) string {
	if m.step.settingUp {
		return m.who()
	}
	return m.roles[thread].name
}
