package amd64

import (
	"sync/atomic"
	"unsafe"

	"turnstile/abi"
)

// The address space: the kernel from 1 to 4 MiB, the program from there to UserEnd, and all of
// physical memory again at directMap. The first MiB is left out, so that nil faults.
const (
	PageSize  = 4096
	UserEnd   = 0x7f80_0000_0000
	directMap = 0xffff_8000_0000_0000
)

// Entry is one entry of a page table (Intel SDM volume 3, section 4.5).
type Entry uintptr

// The bits of an Entry.
const (
	Present  Entry = 1 << 0
	Writable Entry = 1 << 1
	User     Entry = 1 << 2
	huge     Entry = 1 << 7
	// TableFlags allow everything, and leave the decision to the page's own entry.
	TableFlags = Present | Writable | User
)

// Table is a page table of any level.
type Table [512]Entry

// Frame is the physical address that e points to.
func (e Entry) Frame() uintptr { return uintptr(e) &^ (PageSize - 1) }

// At is the T at a virtual address.
func At[T any](address uintptr) *T { return *(**T)(unsafe.Pointer(&address)) }

// Physical is the T at a physical address.
func Physical[T any](address uintptr) *T { return At[T](directMap + address) }

// There is one program at a time, so there is one set of tables, which all CPUs share.
const rootTable = bootTables + 6*PageSize

// Root is the top page table.
func Root() *Table { return Physical[Table](rootTable) }

func buildKernelMap() {
	tables := Physical[[4]Table](rootTable)
	*tables = [4]Table{}
	for level := range 3 {
		tables[level][0] = Entry(rootTable+(level+1)*PageSize) | TableFlags
	}
	tables[0][256] = Physical[Table](bootTables)[256]
	tables[2][1] = 2<<20 | Present | Writable | huge
	for page := abi.HeaderAddress / PageSize; page < len(Table{}); page++ {
		tables[3][page] = Entry(page*PageSize) | Present | Writable
	}
}

// FlushTLB makes this CPU forget the translations it has cached.
func FlushTLB() { writeCR3(rootTable) }

var staleTLB [maxCPUs]atomic.Bool

// FlushAllTLBs returns once no CPU can use an old translation. It asks by NMI, so that a CPU
// spinning with interrupts off cannot hold it up. The caller holds a Lock.
func FlushAllTLBs() {
	for id := range CPUs() {
		staleTLB[id].Store(true)
	}
	NMIOthers()
	FlushStaleTLB()
	for id := range CPUs() {
		for staleTLB[id].Load() {
			Relax()
		}
	}
}

// FlushStaleTLB is this CPU's answer to FlushAllTLBs.
func FlushStaleTLB() {
	if staleTLB[Here().CPU].Swap(false) {
		FlushTLB()
	}
}
