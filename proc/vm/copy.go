package vm

import (
	"unsafe"

	"turnstile/arch/amd64"
)

// The kernel follows pointers from ring 3 only here. Each function checks that the range is
// the program's, and reports false if it is not, or if a page of it is not mapped that way.

// CopyIn fills to from the program's memory.
func CopyIn(to []byte, from uintptr) bool {
	return InUserSpace(from, uintptr(len(to))) && amd64.TryCopy(unsafe.SliceData(to), amd64.At[byte](from), len(to))
}

// CopyOut writes to the program's memory.
func CopyOut(to uintptr, from []byte) bool {
	return InUserSpace(to, uintptr(len(from))) && amd64.TryCopy(amd64.At[byte](to), unsafe.SliceData(from), len(from))
}

// Read is CopyIn for one value.
func Read[T any](to *T, from uintptr) bool { return CopyIn(bytesOf(to), from) }

// Write is CopyOut for one value.
func Write[T any](to uintptr, from *T) bool { return CopyOut(to, bytesOf(from)) }

func bytesOf[T any](t *T) []byte { return unsafe.Slice((*byte)(unsafe.Pointer(t)), unsafe.Sizeof(*t)) }
