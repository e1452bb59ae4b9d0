package example

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"io/fs"
	"maps"
	"path"
	"regexp"
	"slices"
	"strings"

	"turnstile/abi"
	"turnstile/internal/source"
)

// commandWords mean something else where a program's or a lock's name could stand.
var commandWords = []string{"help", "ps", "halt", "exit", "quit", "clear", "all"}

var wellSpelled = regexp.MustCompile(`^[a-z][a-z0-9]*([-_][a-z0-9]+)*$`)

func checkSpelling(name string) error {
	const longest = len(abi.Name{})
	switch {
	case !wellSpelled.MatchString(name):
		return fmt.Errorf("%q cannot be a name: start with a letter, and use a to z and digits, with - or _ between words", name)
	case len(name) > longest:
		return fmt.Errorf("%s is too long: the limit is %d characters", name, longest)
	case !source.IsAlwaysCompiled(name + ".go"):
		return fmt.Errorf("the go command takes %s.go for a test or for one system's file, and would leave it out; write - for the last _", name)
	}
	return nil
}

// goPackage is the folder that an example goes into.
type goPackage struct {
	sources map[string][]byte    // its Go files, tests too, and those of the folders in it, by path
	syntax  map[string]*ast.File // its own, as far as they parse
}

func readPackage(checkout fs.FS, folder string) (goPackage, error) {
	p := goPackage{map[string][]byte{}, map[string]*ast.File{}}
	return p, fs.WalkDir(checkout, folder, func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && source.IsHidden(name):
			return fs.SkipDir
		case entry.IsDir() || source.IsHidden(name) || path.Ext(name) != ".go":
			return nil
		}
		p.sources[name], err = source.ReadFS(checkout, name)
		if err == nil && path.Dir(name) == folder {
			p.syntax[name], _ = parser.ParseFile(token.NewFileSet(), name, p.sources[name], parser.SkipObjectResolution)
		}
		return err
	})
}

// checkUndeclared refuses an example whose identifier p has no room for.
func (p goPackage) checkUndeclared(kind string, plan Plan) error {
	if owner := p.ownerOf(plan.Identifier); owner != "" {
		return fmt.Errorf("the %s would be %s in Go, and %s has that name already; choose another", kind, plan.Identifier, owner)
	}
	return nil
}

// ownerOf says who keeps a new file of p from declaring identifier, or returns "".
func (p goPackage) ownerOf(identifier string) string {
	if token.IsKeyword(identifier) || types.Universe.Lookup(identifier) != nil || identifier == "init" {
		return "Go itself"
	}
	for _, name := range slices.Sorted(maps.Keys(p.syntax)) {
		if slices.Contains(topLevelNames(p.syntax[name]), identifier) {
			return name
		}
	}
	return ""
}

// topLevelNames lists what file declares or imports.
func topLevelNames(file *ast.File) []string {
	names := source.DeclaredNames(file)
	for _, spec := range file.Imports {
		names = append(names, importedName(spec))
	}
	return names
}

var majorVersion = regexp.MustCompile(`/v\d+$`)

func importedName(spec *ast.ImportSpec) string {
	if spec.Name != nil {
		return spec.Name.Name
	}
	return path.Base(majorVersion.ReplaceAllString(strings.Trim(spec.Path.Value, "\"`"), ""))
}
