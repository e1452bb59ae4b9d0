package problem

import (
	"io/fs"
	"maps"
	"path"
	"regexp"
	"slices"

	"turnstile/internal/source"
)

// Aside begins the name of a problem's program if a program in userprog/ itself has taken that
// name, as MakeWay in userprog/program arranges.
const Aside = "problems/"

var registration = regexp.MustCompile(`\b[rR]egister\(\s*"([^"]+)"`)

// Registered finds the file that registers each program, among texts by path. It makes a good
// guess even at a file that does not parse.
func Registered(texts map[string][]byte) map[string]string {
	programs := map[string]string{}
	for _, file := range slices.Sorted(maps.Keys(texts)) {
		if !source.IsCompiled(file, texts[file]) {
			continue
		}
		for _, match := range registration.FindAllSubmatch(texts[file], -1) {
			programs[string(match[1])] = file
		}
	}
	return programs
}

// Programs finds the file that registers each of the problem's programs.
func (n Name) Programs(checkout fs.FS) map[string]string {
	return Registered(readFolders(checkout, n.Tests(), n.Hidden()))
}

// OwnPrograms finds the file that registers each program in userprog/ itself.
func OwnPrograms(checkout fs.FS) map[string]string {
	return Registered(readFolders(checkout, path.Dir(Bank)))
}

func readFolders(checkout fs.FS, folders ...string) map[string][]byte {
	texts := map[string][]byte{}
	for _, folder := range folders {
		for _, file := range source.GoFiles(checkout, folder) {
			texts[file], _ = source.ReadFS(checkout, file) // the build says why not
		}
	}
	return texts
}
