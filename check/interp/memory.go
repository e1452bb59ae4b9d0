package interp

import (
	"go/types"
	"slices"
)

// Address is the index of a cell in memory.
type Address int32

const (
	// pointerTag marks pointers, so that the collector can tell them from numbers.
	pointerTag Cell = 0x5a5a << 40
	arenaSize       = 1 << 12
	// MaxCells bounds memory, and so any one value.
	MaxCells = 1 << 20
)

// Pointer is the value of a pointer to a.
func (a Address) Pointer() Cell { return pointerTag + Cell(a) }

// Target is what the pointer c points to. It panics, as the code would, if c is nil.
func (c Cell) Target() Address {
	if c == 0 {
		fault(Panicked, "nil pointer dereference")
	}
	return Address(c - pointerTag)
}

// Memory starts with one arena for each thread, so that where a thread's objects lie does not
// depend on what the others allocated. Package variables, and objects made before the threads
// start, follow and are never freed.
type Memory struct {
	Cells []Cell
	// Changed lists every cell that has ever differed from the Baseline. A state need hold no
	// others, so a large array that is hardly used costs nothing.
	Changed  []Address
	Baseline []Cell
	// Objects says what lies where, for reports. Arena objects are added only while Labelling.
	Objects   []Object
	Labelling bool

	isChanged []bool
	arenas    []arena
	arena     *arena // where to allocate; nil means for good
	marked    []Address
}

// An arena is a run of objects, each after a cell that holds its size plus one. Free cells are 0.
type arena struct {
	start, next Address
	reached     Address // no object has ever ended beyond it
}

// Object is a variable or an allocation.
type Object struct {
	At   Address
	Size int
	Name string
	Type types.Type
}

func newMemory(threads int) Memory {
	room := (threads + 2) * arenaSize
	m := Memory{Cells: make([]Cell, 0, room), Baseline: make([]Cell, 0, room), isChanged: make([]bool, 0, room)}
	for range threads {
		start := m.grow(arenaSize)
		m.arenas = append(m.arenas, arena{start, start, start})
	}
	return m
}

func (m *Memory) grow(n int) Address {
	start := len(m.Cells)
	if start+n > MaxCells {
		fault(OutOfMemory, "more than %d words of memory", MaxCells)
	}
	m.Cells = append(m.Cells, make([]Cell, n)...)
	m.Baseline = append(m.Baseline, make([]Cell, n)...)
	m.isChanged = append(m.isChanged, make([]bool, n)...)
	return Address(start)
}

// Write sets one cell.
func (m *Memory) Write(at Address, value Cell) {
	if m.Cells[at] != value && !m.isChanged[at] {
		m.isChanged[at] = true
		m.Changed = append(m.Changed, at)
	}
	m.Cells[at] = value
}

func (m *Memory) writeAll(at Address, values []Cell) {
	for i, value := range values {
		m.Write(at+Address(i), value)
	}
}

func (m *Memory) read(at Address, n int) []Cell { return m.Cells[at : int(at)+n] }

// SetBaseline makes the present contents the ones that states are measured against.
func (m *Memory) SetBaseline() {
	for _, at := range m.Changed {
		m.Baseline[at], m.isChanged[at] = m.Cells[at], false
	}
	m.Changed = nil
}

// UseArena makes new objects the given thread's.
func (m *Memory) UseArena(thread int) {
	m.arena = &m.arenas[thread]
	m.arena.next = m.arena.start
}

// UseNoArena makes new objects last for good.
func (m *Memory) UseNoArena() { m.arena = nil }

// allocate returns n cells that hold 0.
func (m *Memory) allocate(n int) Address {
	a := m.arena
	if a == nil {
		return m.grow(max(n, 1))
	}
	n = max(n, 1)
	header := a.next
	for at := header; int(at-header) <= n; {
		if at >= a.start+arenaSize {
			fault(OutOfMemory, "more than %d words of memory in one thread", arenaSize)
		}
		if taken := m.Cells[at]; taken != 0 {
			at += Address(taken)
			header = at
		} else {
			at++
		}
	}
	m.Write(header, Cell(n+1))
	a.next = header + Address(n+1)
	a.reached = max(a.reached, a.next)
	return header + 1
}

func (m *Memory) label(object Object) {
	if m.arena == nil || m.Labelling {
		m.Objects = append(m.Objects, object)
	}
}

// HasArenaObjects reports whether Collect could have anything to do.
func (m *Memory) HasArenaObjects() bool {
	return slices.ContainsFunc(m.arenas, func(a arena) bool { return a.reached > a.start })
}

// Collect clears the arena objects that cannot be reached from roots or from lasting memory,
// so that two states that differ only in their garbage are equal.
// It returns roughly how many instructions that was worth.
func (m *Memory) Collect(roots []Cell) (work int) {
	m.marked = m.marked[:0]
	for _, root := range roots {
		m.mark(root)
	}
	for _, at := range m.Changed {
		if !m.InArena(at) {
			m.mark(m.Cells[at])
		}
	}
	for i := 0; i < len(m.marked); i++ {
		header := m.marked[i]
		for _, value := range m.read(header+1, int(m.Cells[header])-1) {
			m.mark(value)
		}
	}
	for _, a := range m.arenas {
		for header := a.start; header < a.reached; {
			size := max(int(m.Cells[header]), 1)
			if !slices.Contains(m.marked, header) {
				clear(m.read(header, size))
			}
			header += Address(size)
			work += 1 + len(m.marked)/4
		}
	}
	return work / 4
}

func (m *Memory) mark(value Cell) {
	if value < pointerTag || value >= pointerTag+Cell(len(m.arenas)*arenaSize) {
		return
	}
	at := value.Target()
	for header := m.arenas[at/arenaSize].start; header < at; {
		end := header + max(Address(m.Cells[header]), 1)
		if at < end && !slices.Contains(m.marked, header) {
			m.marked = append(m.marked, header)
		}
		header = end
	}
}

// InArena reports whether a thread allocated the cell.
func (m *Memory) InArena(at Address) bool { return int(at) < len(m.arenas)*arenaSize }
