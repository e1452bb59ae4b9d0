package problem

import (
	"io/fs"
	"slices"

	"turnstile/internal/source"
)

// Known is another solution that a problem keeps, to try its tests on.
type Known struct {
	File    string
	IsRight bool // it must pass every test; a wrong one must fail some
}

// KnownSolutions lists the right ones, and then the wrong.
func (n Name) KnownSolutions(checkout fs.FS) (all []Known) {
	right := source.GoFiles(checkout, n.Folder()+"/testdata/right")
	wrong := source.GoFiles(checkout, n.Folder()+"/testdata/wrong")
	for _, file := range slices.Concat(right, wrong) {
		all = append(all, Known{File: file, IsRight: slices.Contains(right, file)})
	}
	return all
}
