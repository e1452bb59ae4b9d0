// Package problem finds the problems of a checkout, and reads what each says of itself.
// docs/problems.md describes a problem's folder.
package problem

import (
	"fmt"
	"io/fs"
	"slices"
	"strings"

	"turnstile/internal/source"
)

// Bank holds a folder for each problem.
const Bank = "userprog/problems"

// Name is a problem's name, which is also that of its folder.
type Name string

// Folder is the problem's own.
func (n Name) Folder() string { return Bank + "/" + string(n) }

// Solution is the file that a student writes.
func (n Name) Solution() string { return n.Folder() + "/" + string(n) + ".go" }

// Handout is the page that a student reads.
func (n Name) Handout() string { return n.Folder() + "/README.md" }

// Settings is the file that lists the tests and their points.
func (n Name) Settings() string { return n.Folder() + "/problem.toml" }

// Tests is the folder of the test programs that students get.
func (n Name) Tests() string { return n.Folder() + "/tests" }

// Hidden is the folder of those that they do not.
func (n Name) Hidden() string { return n.Folder() + "/hidden" }

// Blank is where a starter keeps the solution as it was handed out, which says what it must declare.
func (n Name) Blank() string { return n.Folder() + "/testdata/blank.go" }

// Find lists the problems of a checkout.
func Find(checkout fs.FS) (names []Name) {
	entries, _ := fs.ReadDir(checkout, Bank) // a checkout need have none
	for _, entry := range entries {
		if entry.IsDir() && !source.IsHidden(entry.Name()) {
			names = append(names, Name(entry.Name()))
		}
	}
	return names
}

// Of names the problem in whose folder a file lies, or is empty.
func Of(file string) Name {
	inBank, isInBank := strings.CutPrefix(file, Bank+"/")
	name, _, isInFolder := strings.Cut(inBank, "/")
	if !isInBank || !isInFolder {
		return ""
	}
	return Name(name)
}

// Companions lists the other files of the solution's package. Students get them whole.
func (n Name) Companions(checkout fs.FS) []string {
	return slices.DeleteFunc(source.GoFiles(checkout, n.Folder()), func(file string) bool { return file == n.Solution() })
}

// TableFile is where the build and the checker put a Table. It is never on disk.
const TableFile = "userprog/problems.generated.go"

// Table is a file that links the programs of the given folders into userprog.
func Table(folders ...string) []byte {
	text := []byte("package main\n")
	for _, folder := range folders {
		text = fmt.Appendf(text, "import _ %q\n", "turnstile/"+folder)
	}
	return text
}

// TestFolders lists the folders that hold the programs of all of a checkout's problems.
func TestFolders(checkout fs.FS) (folders []string) {
	for _, name := range Find(checkout) {
		for _, folder := range []string{name.Tests(), name.Hidden()} {
			if isPackage(checkout, folder) {
				folders = append(folders, folder)
			}
		}
	}
	return folders
}

// isPackage reports whether the build takes any file of a folder.
func isPackage(checkout fs.FS, folder string) bool {
	return slices.ContainsFunc(source.GoFiles(checkout, folder), func(file string) bool {
		text, _ := source.ReadFS(checkout, file) // the build says why not
		return source.IsCompiled(file, text)
	})
}
