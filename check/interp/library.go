package interp

import (
	"strings"

	"golang.org/x/tools/go/ssa"
)

// LibraryNative stands in for a function of Go's library that leans on package unsafe or on the
// runtime. It returns nil for those that can be interpreted.
func (vm *VM) LibraryNative(path string, fn *ssa.Function) func(args []Cell) Cell {
	name, _, _ := strings.Cut(fn.Name(), "[")
	switch path + "." + name {
	case path + ".init": // the library is here for its plain functions alone
		return func([]Cell) Cell { return 0 }
	case "math.Float64bits", "math.Float64frombits":
		return func(args []Cell) Cell { return args[0] }
	case "slices.overlaps":
		size := Cell(vm.Size(elementType(fn.Params[0].Type())))
		return func(args []Cell) Cell {
			a, b := span{args[0], args[1], args[2]}, span{args[3], args[4], args[5]}
			return Truth(max(a.start, b.start) < min(a.start+a.length*size, b.start+b.length*size))
		}
	}
	return nil
}
