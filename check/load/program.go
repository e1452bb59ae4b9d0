package load

import (
	"maps"
	"os"
	"path"
	"regexp"
	"slices"

	"golang.org/x/tools/go/ssa"

	bank "turnstile/internal/problem"
)

// ProgramFolder holds the programs, all in one package.
const ProgramFolder = "userprog"

// Programs finds the file that registers each program, the problems' tests included.
func (s Source) Programs() map[string]string {
	sources, _ := s.Folder(ProgramFolder)
	files := bank.Registered(sources)
	if s.Root != "" {
		checkout := os.DirFS(s.Root)
		for _, name := range bank.Find(checkout) {
			for program, file := range name.Programs(checkout) {
				if path.Dir(files[program]) == ProgramFolder {
					program = bank.Aside + program
				}
				files[program] = file
			}
		}
	}
	return files
}

// Program loads the programs' package for the sake of one. Files that do not load are left out,
// unless that program needs them.
func (s Source) Program(name string) (*ssa.Package, error) {
	l := s.newLoader()
	l.forProgram = true
	sources, err := s.Folder(ProgramFolder)
	if err != nil {
		return nil, err
	}
	home := s.Programs()[name]
	if bank.Of(home) != "" {
		sources[bank.TableFile] = bank.Table(path.Dir(home))
		home = bank.TableFile
	}
	needed := []string{home, ProgramFolder + "/main.go"}
	files, failed := l.parse(module+ProgramFolder, sources)
	leftOut := problems{}
	for {
		for _, file := range needed {
			if failed[file] != nil {
				return l.build(&loaded{problems: rootCauses(failed[file], leftOut, sources)})
			}
		}
		for file, found := range failed {
			leftOut[file] = rootCauses(found, leftOut, sources)
			delete(files, file)
		}
		pkg, more := l.check(module+ProgramFolder, files)
		if pkg != nil {
			return l.build(&loaded{pkg: pkg})
		}
		failed = more
		if !slices.ContainsFunc(slices.Collect(maps.Keys(more)), func(file string) bool { return files[file] != nil }) {
			return l.build(&loaded{problems: more.list()})
		}
	}
}

var missingName = regexp.MustCompile(`undefined: (\w+)$|has no field or method (\w+)\)$`)

// rootCauses replaces the lack of a name with the reason why the file that declares it was left out.
func rootCauses(found []problem, leftOut problems, sources map[string][]byte) []problem {
	for _, p := range found {
		match := missingName.FindStringSubmatch(p.message)
		if match == nil {
			continue
		}
		for _, file := range slices.Sorted(maps.Keys(leftOut)) {
			if declares(sources[file], match[1]+match[2]) {
				return leftOut[file]
			}
		}
	}
	return found
}
