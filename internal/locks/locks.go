// Package locks finds the locks in sync/, and writes the table by which the race workload reaches
// them. A lock is registered nowhere: one file with one type of the right methods is enough.
package locks

import (
	"cmp"
	"fmt"
	"path"
	"slices"
	"strings"
)

// The folders in which locks are found.
const (
	rightFolder = "sync"
	wrongFolder = "sync/wrong"
)

// Reserved holds the words that race -lock takes besides a lock's name.
var Reserved = []string{"none", "all"}

// Lock is what one file offers to race -lock.
type Lock struct {
	File    string // from the root of the checkout
	Name    string // what race calls it: as a rule, the file's stem
	Stem    string // race -lock takes this too
	Problem string // if not empty, why the file cannot serve as a lock

	Type  string
	Shape Shape
	Promise
}

// Promise is what a lock's methods do not tell.
type Promise struct {
	Threads int  // the most that it serves, or 0 for as many as its Shape allows
	Fair    bool // with n threads, at most n-1 others get in while one waits
	OneCPU  bool // it keeps out only the threads of the holder's CPU
}

// Find describes each Go file in sync/ and sync/wrong/: the course's first, and then the others
// by name. files holds ring 0's source, by slash-separated path.
func Find(files map[string][]byte) []Lock {
	checker := newTypeChecker(files)
	var found []Lock
	for _, folder := range []string{rightFolder, wrongFolder} {
		pkg := checker.load(folder)
		for name := range pkg.files {
			found = append(found, describe(pkg, name))
		}
	}
	slices.SortFunc(found, func(a, b Lock) int {
		return cmp.Or(cmp.Compare(placeInCourse(a.File), placeInCourse(b.File)), cmp.Compare(a.File, b.File))
	})
	nameApart(found)
	return found
}

func describe(pkg *checkedPackage, file string) Lock {
	stem := strings.TrimSuffix(path.Base(file), ".go")
	taught, isTaught := lessonOn(file)
	lock := Lock{File: file, Name: cmp.Or(taught.name, stem), Stem: stem, Promise: taught.Promise}
	chosen, err := pkg.lockType(file, taught.typeName)
	if err != nil {
		lock.Problem = fmt.Sprintf("%s %v", file, err)
		return lock
	}
	lock.Type, lock.Shape = chosen.name, chosen.shape
	if !isTaught {
		lock.Threads = pkg.threadLimit(file, chosen)
	}
	return lock
}

// nameApart calls a lock by its path, such as sync/flag, if an earlier one answers to its stem.
func nameApart(found []Lock) {
	taken := slices.Clone(Reserved)
	for i := range found {
		lock := &found[i]
		if slices.Contains(taken, lock.Stem) {
			lock.Stem = strings.TrimSuffix(lock.File, ".go")
			lock.Name = lock.Stem
		}
		taken = append(taken, lock.Name, lock.Stem)
	}
}
