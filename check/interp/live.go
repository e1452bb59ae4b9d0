package interp

import (
	"maps"
	"slices"

	"golang.org/x/tools/go/ssa"
)

type valueSet map[ssa.Value]bool

// liveValues finds, for each instruction, the values that may still be used when it is about to
// run. Leaving the others out of a state is what lets a spin loop come back to the same state.
func liveValues(fn *ssa.Function) map[ssa.Instruction][]ssa.Value {
	order := definitionOrder(fn)
	atEntry := map[*ssa.BasicBlock]valueSet{}
	before := map[ssa.Instruction][]ssa.Value{}
	for grew := true; grew; {
		grew = false
		for _, block := range slices.Backward(fn.Blocks) {
			live := liveAtExit(block, atEntry)
			for _, in := range slices.Backward(block.Instrs[len(phis(block)):]) {
				if defined, isValue := in.(ssa.Value); isValue {
					delete(live, defined)
				}
				for _, used := range in.Operands(nil) {
					live[*used] = true
				}
				// Constants, functions and package variables take no register.
				maps.DeleteFunc(live, func(v ssa.Value, _ bool) bool { return order[v] == 0 })
				before[in] = slices.SortedFunc(maps.Keys(live), func(a, b ssa.Value) int { return order[a] - order[b] })
			}
			grew = grew || len(live) > len(atEntry[block])
			atEntry[block] = live
		}
	}
	return before
}

func liveAtExit(block *ssa.BasicBlock, atEntry map[*ssa.BasicBlock]valueSet) valueSet {
	live := valueSet{}
	for _, next := range block.Succs {
		for value := range atEntry[next] {
			if phi, isPhi := value.(*ssa.Phi); isPhi && phi.Block() == next {
				value = incoming(phi, block)
			}
			live[value] = true
		}
	}
	return live
}

// definitionOrder numbers a function's own values from 1.
func definitionOrder(fn *ssa.Function) map[ssa.Value]int {
	order := map[ssa.Value]int{}
	for _, parameter := range fn.Params {
		order[parameter] = len(order) + 1
	}
	for _, variable := range fn.FreeVars {
		order[variable] = len(order) + 1
	}
	for _, block := range fn.Blocks {
		for _, in := range block.Instrs {
			if value, isValue := in.(ssa.Value); isValue {
				order[value] = len(order) + 1
			}
		}
	}
	return order
}

func phis(block *ssa.BasicBlock) (all []*ssa.Phi) {
	for _, in := range block.Instrs {
		if phi, isPhi := in.(*ssa.Phi); isPhi {
			all = append(all, phi)
		}
	}
	return all
}

func incoming(phi *ssa.Phi, from *ssa.BasicBlock) ssa.Value {
	return phi.Edges[slices.Index(phi.Block().Preds, from)]
}
