package interp

import (
	"fmt"
	"go/types"
	"slices"
)

// Variable names the cell at an address as the source would, and gives its type. It goes no
// deeper than a type that whole accepts.
func (vm *VM) Variable(at Address, whole func(types.Type) bool) (string, types.Type) {
	for _, object := range slices.Backward(vm.Objects) {
		if at >= object.At && int(at-object.At) < object.Size {
			return vm.partName(vm.objectName(object), object.Type, int(at-object.At), whole)
		}
	}
	return "memory", types.Typ[types.Int]
}

// objectName names an object that no variable declares after a variable that points to it.
func (vm *VM) objectName(object Object) string {
	if slices.Contains([]string{"new", "complit", "slice", "slicelit", "makeslice", "map"}, object.Name) {
		for _, holder := range vm.Objects {
			if offset := slices.Index(vm.read(holder.At, holder.Size), object.At.Pointer()); offset >= 0 {
				name, _ := vm.partName(holder.Name, holder.Type, offset, func(types.Type) bool { return false })
				return name
			}
		}
	}
	return object.Name
}

func (vm *VM) partName(name string, t types.Type, offset int, whole func(types.Type) bool) (string, types.Type) {
	if offset == 0 && whole(t) {
		return name, t
	}
	switch u := t.Underlying().(type) {
	case *types.Array:
		size := vm.Size(u.Elem())
		return vm.partName(fmt.Sprintf("%s[%d]", name, offset/size), u.Elem(), offset%size, whole)
	case *types.Struct:
		for field := range u.Fields() {
			if offset < vm.Size(field.Type()) {
				return vm.partName(name+"."+field.Name(), field.Type(), offset, whole)
			}
			offset -= vm.Size(field.Type())
		}
	}
	return name, t
}

// Format writes a one-cell value of type t. It gives "" for a value that means nothing to a reader.
func (vm *VM) Format(value Cell, t types.Type) string {
	if pointer, ok := t.Underlying().(*types.Pointer); ok {
		if value == 0 {
			return "nil"
		}
		name, _ := vm.Variable(value.Target(), func(t types.Type) bool { return types.Identical(t, pointer.Elem()) })
		return "&" + name
	}
	switch {
	case is(t, types.IsBoolean):
		return fmt.Sprint(value != 0)
	case is(t, types.IsUnsigned):
		return fmt.Sprint(uint64(value))
	case is(t, types.IsInteger):
		return fmt.Sprint(value)
	}
	return ""
}

// Rename gives a name to the object that starts at an address.
func (vm *VM) Rename(at Address, name string) {
	for i := range vm.Objects {
		if vm.Objects[i].At == at {
			vm.Objects[i].Name = name
		}
	}
}
