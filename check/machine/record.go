package machine

import (
	"fmt"
	"go/types"
	"strings"

	"turnstile/check/interp"
)

// Place is a line of the checked code. The zero value is nowhere.
type Place struct {
	File string
	Line int
}

func (p Place) String() string {
	if p.File == "" {
		return ""
	}
	return fmt.Sprintf("%s:%d", p.File, p.Line)
}

func (p Place) at() string {
	if p.File == "" {
		return ""
	}
	return " at " + p.String()
}

// EventKind says what an Event is, where its Text is not enough.
type EventKind uint8

// The kinds of event.
const (
	Did           EventKind = iota // an instruction
	Noted                          // the scenario's commentary
	Drained                        // not the work of any one line
	Paused                         //
	Slept                          //
	Woke                           // Target
	Reprioritized                  // Target now has Priority
	Ended                          // it has no Text
)

// Event is one row of a schedule.
type Event struct {
	Kind     EventKind
	Thread   int
	Place    Place
	Text     string
	Buffered string // the stores that have not reached memory after it
	Target   int
	Priority int

	dull bool // it concerns no other thread
}

type recorder struct {
	events []Event
	calls  [MaxThreads]string // the indivisible call that each thread last made
	// A plain write is recorded before it happens, so its value is filled in afterwards.
	unfinished func()
}

// Record starts to keep events.
func (m *Machine) Record() {
	m.recorder = &recorder{}
	m.vm.Labelling = true
}

// Events stops the recording, and returns it without what would only distract.
func (m *Machine) Events() (kept []Event) {
	m.recorder.finish()
	all := m.recorder.events
	m.recorder, m.vm.Labelling = nil, false
	for i, e := range all {
		// What a thread spins on is worth showing even if nobody ever writes it.
		spunOn := i+1 == len(all) || all[i+1].Kind == Paused
		if (!e.dull || spunOn) && (len(kept) == 0 || e != kept[len(kept)-1]) {
			kept = append(kept, e)
		}
	}
	return kept
}

func (r *recorder) finish() {
	if r != nil && r.unfinished != nil {
		r.unfinished()
		r.unfinished = nil
	}
}

func (m *Machine) record(e Event) {
	if m.recorder == nil || (e.Kind == Did || e.Kind == Paused) && m.indivisibleCall() != 0 {
		return
	}
	m.add(e)
}

func (m *Machine) add(e Event) {
	m.recorder.finish()
	e.Thread = m.step.number
	if e.Kind != Drained {
		e.Place = m.place()
	}
	var buffered []string
	for cpu := range m.threads {
		for _, s := range m.threads[cpu].buffer.pending() {
			name, _ := m.variable(s.at)
			buffered = append(buffered, fmt.Sprintf("%s:%s=%d", m.roles[cpu].name, name, s.value))
		}
	}
	e.Buffered = strings.Join(buffered, " ")
	m.recorder.events = append(m.recorder.events, e)
}

// place is the line that the running thread is at, outside any indivisible call.
func (m *Machine) place() (p Place) {
	for _, f := range m.vm.Frames() {
		info := m.functions[f.Function.ID]
		if info.indivisible && p.File != "" {
			break
		}
		if info.checked {
			position := m.vm.Position(f)
			p = Place{position.Filename, position.Line}
		}
	}
	return p
}

func (m *Machine) at() string { return m.place().at() }

func isNamed(t types.Type, name string) bool { return strings.TrimPrefix(t.String(), "*") == name }

func (m *Machine) variable(at interp.Address) (string, types.Type) {
	return m.vm.Variable(at, func(t types.Type) bool { return isNamed(t, "turnstile/arch/amd64.Word") })
}

// recordWord formats the Word's name, and then args.
func (m *Machine) recordWord(at interp.Address, dull bool, format string, args ...any) {
	if m.recorder != nil {
		name, _ := m.variable(at)
		m.record(Event{Text: fmt.Sprintf(format, append([]any{name}, args...)...), dull: dull})
	}
}

func (m *Machine) recordPlain(at interp.Address, n int, write, shared bool) {
	if m.recorder == nil {
		return
	}
	name, t := m.variable(at)
	value := func(separator string) string {
		if text := m.vm.Format(m.vm.Cells[at], t); n == 1 && text != "" {
			return separator + text
		}
		return ""
	}
	dull := !shared && (!write || m.vm.InArena(at))
	if !write {
		m.record(Event{Text: "read " + m.withThreadNames(name+value(": ")), dull: dull})
		return
	}
	m.record(Event{dull: dull})
	r, index := m.recorder, len(m.recorder.events)-1
	r.unfinished = func() { r.events[index].Text = "write " + m.withThreadNames(name+value(" = ")) }
}

// withThreadNames writes "A" for the simulated scheduler's &allThreads[0].
func (m *Machine) withThreadNames(text string) string {
	for i, r := range m.roles {
		element := fmt.Sprintf("allThreads[%d]", i)
		text = strings.NewReplacer("&"+element, r.name, element, r.name).Replace(text)
	}
	return text
}

func (m *Machine) recordCall(fn *interp.Function, args []cell) {
	frames := m.vm.Frames()
	if m.indivisibleCall() != frames[len(frames)-1].Serial {
		return
	}
	m.recorder.calls[m.step.number] = ""
	if receiver := fn.Source.Signature.Recv().Type(); !isNamed(receiver, "turnstile/sched.Thread") {
		name := strings.TrimPrefix(m.vm.Format(args[0], receiver), "&")
		m.recorder.calls[m.step.number] = name + "." + fn.Source.Name() + "()"
	}
}

func (m *Machine) recordSection() {
	if m.recorder != nil && m.recorder.calls[m.step.number] != "" {
		m.add(Event{Text: m.recorder.calls[m.step.number]})
		m.recorder.calls[m.step.number] = ""
	}
}
