// Package abi is what ring 0, ring 3 and the host agree on: limits, system calls, the image's
// header, the console's protocol and the trace's layout.
package abi

import "unsafe"

// The machine's limits.
const (
	MaxCPUs        = 8
	MaxThreads     = 512  // in all: the program's, the Go runtime's and the kernel's own
	MaxUserThreads = 160  // alive at once in a program, main included
	MaxObjects     = 1024 // semaphores, mutexes and condition variables together
	MaxValue       = 1 << 30
	MemorySize     = 512 << 20
)

// Priority orders threads: a higher one always runs first.
type Priority int

// The priorities that a program may ask for.
const (
	Lowest  Priority = 0
	Normal  Priority = 16
	Highest Priority = 31
)

// Status is how a program or a command ended.
type Status int

// The exit statuses.
const (
	OK          Status = 0
	Broken      Status = 1
	Usage       Status = 2
	Deadlock    Status = 3
	Panic       Status = 4
	OutOfTime   Status = 124
	Interrupted Status = 130
)

// Address is the address of an instruction or a variable. Both halves lie below 4 GiB.
type Address uint32

// Name is the name of a thread or an object, padded with zero bytes.
type Name [24]byte

// NameOf is as much of text as fits in a Name.
func NameOf(text string) (name Name) {
	copy(name[:], text)
	return name
}

// Text is n without its padding. It shares n's memory, because ring 0 has no heap.
func (n *Name) Text() string {
	length := 0
	for length < len(n) && n[length] != 0 {
		length++
	}
	return unsafe.String(&n[0], length)
}
