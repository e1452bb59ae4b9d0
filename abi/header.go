package abi

// The image is loaded at HeaderAddress. The kernel follows the header, and ends below
// UserBase, where programs are linked.
const (
	HeaderAddress = 0x100000
	KernelBase    = 0x102000
	UserBase      = 0x400000
)

// ImageVersion is the version of Header's layout.
const ImageVersion = 1

// Header starts the image. The host writes it, the boot loader reads its first words, and the
// kernel reads the rest.
type Header struct {
	Multiboot           [8]uint32 // Multiboot Specification 0.6.96, section 3.1.1
	Version             uint64
	Main                uint64   // the kernel's main function
	GDTPointer, EnterGo uint64   // symbols that the 32-bit boot code needs
	Stacks              uint64   // the first free physical address after the image, aligned for stacks
	SyncData            [64]Copy // restores the package variables of sync/

	// The user half.
	Entry    uint64
	Segments [8]Segment

	// What to run. With no arguments the kernel shows its prompt.
	Args        uint64 // how many of Strings are arguments; the rest are the environment
	StringsSize uint64
	Strings     [4096]byte // each ends in a zero byte
	Random      uint64     // seeds every random choice
	Epoch       int64      // the time of day at boot, in Unix nanoseconds
	Seeded      bool       // draw the time slices from Random
	Trace       bool       // record events
	Quiet       bool       // no greeting
	Terminal    bool       // a person types the input
}

// Span is a stretch of memory.
type Span struct{ Start, Size uint64 }

// Segment is a part of the program to map.
type Segment struct {
	Memory   Span
	File     Span // physical
	Writable uint64
}

// The vectors by which compiled Go's calls for help reach the kernel: the host overwrites each
// of the Go runtime's panic functions with an INT instruction.
const (
	VectorPanic = 48 + iota
	VectorBounds
	VectorDivide
	VectorOverflow
	VectorRuntime // any other run-time error
)

// Copy says to copy physical memory.
type Copy struct {
	From Span
	To   uint64
}
