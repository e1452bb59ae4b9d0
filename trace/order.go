package trace

import (
	"cmp"
	"slices"
	"strings"

	"turnstile/abi"
)

// laneOrder lists the program's threads: main, then by priority, then by name with P2 before P10.
// The order in which threads start is an accident of the run.
func (l *timeline) laneOrder() []ThreadIndex {
	var order []ThreadIndex
	for i, thread := range l.Threads {
		if !thread.Background {
			order = append(order, ThreadIndex(i))
		}
	}
	rank := func(t Thread) abi.Priority {
		if t.Name == "main" {
			return abi.Highest + 1
		}
		return t.Priority
	}
	stem := func(t Thread) string { return strings.TrimRight(t.Name, "0123456789") }
	slices.SortStableFunc(order, func(i, j ThreadIndex) int {
		x, y := l.Threads[i], l.Threads[j]
		return cmp.Or(cmp.Compare(rank(y), rank(x)), cmp.Compare(stem(x), stem(y)),
			cmp.Compare(len(x.Name), len(y.Name)), cmp.Compare(x.Name, y.Name))
	})
	return order
}
