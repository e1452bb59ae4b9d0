package machine

import (
	"encoding/binary"
	"slices"

	"turnstile/check/interp"
)

type status uint8

const (
	ready status = iota
	sleeping
	settling
	done
)

// wait is how far a thread is from counting as a waiter.
type wait uint8

const (
	notWaiting wait = iota
	draining        // it has paused or blocked, but others cannot see all its stores yet
	waiting
)

// thread is what changes about a thread.
type thread struct {
	stack        stackID
	status       status
	wait         wait
	onset        onset
	marked       bool // as asleep, by Block
	interruptsOn bool
	keepOff      bool
	holdsCPU     bool // it is running with interrupts off, so nothing else on its CPU can
	spinLocks    uint8
	priority     uint8       // only where threads run by priority
	refusal      int32       // the ID of the string that describes the misuse it is about to commit
	buffer       storeBuffer // of the CPU that has this thread's number
}

// A snapshot is a state in the form that is quickest to go back to.
type snapshot struct {
	threads []thread
	cells   []interp.Cell // in the order of Memory.Changed
}

func (m *Machine) save(s *snapshot) {
	s.threads, s.cells = append(s.threads[:0], m.threads...), s.cells[:0]
	for _, at := range m.vm.Changed {
		s.cells = append(s.cells, m.vm.Cells[at])
	}
}

func (m *Machine) restore(s *snapshot) {
	copy(m.threads, s.threads)
	for i, at := range m.vm.Changed {
		if i < len(s.cells) {
			m.vm.Cells[at] = s.cells[i]
		} else {
			m.vm.Cells[at] = m.vm.Baseline[at]
		}
	}
}

// Undo goes back to the state of the last Load or Reset.
func (m *Machine) Undo() { m.restore(&m.loaded) }

// AppendState encodes the present state, for Load.
func (m *Machine) AppendState(b []byte) []byte { return m.encode(b, false) }

// AppendKey encodes what tells the present state from others. That is all of it,
// unless HasCounters.
func (m *Machine) AppendKey(b []byte) []byte { return m.encode(b, true) }

func (m *Machine) encode(b []byte, asKey bool) []byte {
	for i := range m.threads {
		t := &m.threads[i]
		stack := t.stack
		if asKey {
			stack = m.blurredStack(stack)
		}
		b = binary.AppendUvarint(b, uint64(stack))
		b = append(b,
			byte(t.status)|byte(t.wait)<<2|byte(t.onset)<<4|bit(t.marked)<<6|bit(t.interruptsOn)<<7,
			t.buffer.count|bit(t.keepOff)<<4|bit(t.holdsCPU)<<5|bit(t.spinLocks > 0)<<6|bit(t.refusal != 0)<<7)
		if t.spinLocks > 0 {
			b = append(b, t.spinLocks)
		}
		if m.rules.byPriority {
			b = append(b, t.priority)
		}
		if t.refusal != 0 {
			b = binary.AppendUvarint(b, uint64(t.refusal))
		}
		for _, store := range t.buffer.pending() {
			value := store.value
			if asKey && m.counters.cells[store.at] {
				value = uint32(blur(interp.Cell(value)))
			}
			b = binary.AppendUvarint(b, uint64(store.at))
			b = binary.AppendUvarint(b, uint64(value)<<1|uint64(bit(store.garbled)))
		}
	}
	for i, at := range m.vm.Changed {
		value := m.vm.Cells[at]
		if value == m.vm.Baseline[at] {
			continue
		}
		if asKey {
			value = m.keyValue(at)
		}
		b = binary.AppendVarint(binary.AppendUvarint(b, uint64(i)), int64(value))
	}
	return b
}

func bit(b bool) byte { return byte(interp.Truth(b)) }

// Load goes to a state that AppendState encoded.
func (m *Machine) Load(state string) {
	d := decoder(state)
	for i := range m.threads {
		stack, first, second := stackID(d.number()), d.byte(), d.byte()
		t := &m.threads[i]
		*t = thread{
			stack: stack, status: status(first & 3), wait: wait(first >> 2 & 3), onset: onset(first >> 4 & 3),
			marked: first>>6&1 != 0, interruptsOn: first>>7 != 0,
			keepOff: second>>4&1 != 0, holdsCPU: second>>5&1 != 0,
		}
		if second>>6&1 != 0 {
			t.spinLocks = d.byte()
		}
		if m.rules.byPriority {
			t.priority = d.byte()
		}
		if second>>7 != 0 {
			t.refusal = int32(d.number())
		}
		for range second & 15 {
			at, value := d.number(), d.number()
			t.buffer.add(store{interp.Address(at), uint32(value >> 1), value&1 != 0})
		}
	}
	for _, at := range m.vm.Changed {
		m.vm.Cells[at] = m.vm.Baseline[at]
	}
	for len(d) > 0 {
		at, zigzag := m.vm.Changed[d.number()], d.number()
		m.vm.Cells[at] = interp.Cell(zigzag>>1) ^ -interp.Cell(zigzag&1)
	}
	m.save(&m.loaded)
}

type decoder string

func (d *decoder) byte() byte {
	b := (*d)[0]
	*d = (*d)[1:]
	return b
}

func (d *decoder) number() (n uint64) {
	for shift := 0; ; shift += 7 {
		b := d.byte()
		if n |= uint64(b&0x7f) << shift; b < 0x80 {
			return n
		}
	}
}

// A stackID stands for a whole stack in a state: threads have few stacks, in many combinations.
type stackID int32

type stackTable struct {
	all     []interp.Stack
	ids     map[string]stackID
	bytes   int
	scratch interp.Stack
	key     []byte
}

// internStack returns the ID of the interpreter's current stack.
func (m *Machine) internStack() stackID {
	m.vm.Save(&m.stacks.scratch)
	return m.stacks.intern(&m.stacks.scratch)
}

func (t *stackTable) intern(s *interp.Stack) stackID {
	key := append(t.key[:0], byte(len(s.Frames)))
	for _, f := range s.Frames {
		function, pc := f.Place()
		key = binary.AppendUvarint(binary.AppendUvarint(key, uint64(function)), uint64(pc))
	}
	for _, value := range s.Live {
		key = binary.LittleEndian.AppendUint64(key, uint64(value))
	}
	t.key = key
	id, known := t.ids[string(key)]
	if !known {
		id = stackID(len(t.all))
		t.all = append(t.all, interp.Stack{Frames: slices.Clone(s.Frames), Live: slices.Clone(s.Live)})
		t.ids[string(key)] = id
		t.bytes += 100 + 2*len(key) + 32*len(s.Frames)
	}
	return id
}

// collectGarbage clears the objects that no thread can reach any more.
func (m *Machine) collectGarbage() {
	if !m.vm.HasArenaObjects() {
		return
	}
	roots := m.roots[:0]
	for i := range m.threads {
		t := &m.threads[i]
		roots = append(roots, m.stacks.all[t.stack].Live...)
		for _, store := range t.buffer.pending() {
			roots = append(roots, store.at.Pointer())
		}
	}
	m.vm.Executed += m.vm.Collect(roots)
	m.roots = roots
}
