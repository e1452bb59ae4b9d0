// Package load parses and type-checks the code to be checked, with the simulated packages of
// check/guest in place of the kernel's, and builds its SSA form.
package load

import (
	"bytes"
	"errors"
	"fmt"
	"go/ast"
	"go/build"
	"go/parser"
	"go/token"
	"go/types"
	"io"
	"io/fs"
	"maps"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"

	"golang.org/x/tools/go/ssa"

	"turnstile/check/guest"
)

const (
	module = "turnstile/"
	// GuestFolder is where the simulated packages and the scenarios lie in a checkout.
	GuestFolder = "check/guest/"
	// GeneratedFolder is where an overlay can put a scenario of its own.
	GeneratedFolder = GuestFolder + "generated"
	// QueueFile is the one file of the kernel's own that a simulated package takes in.
	QueueFile = "sched/queue.go"

	maxFileSize = 64 << 10
	maxErrors   = 10
)

// simulated says which folder of check/guest stands in for a package.
var simulated = map[string]string{
	module + "arch/amd64":     "amd64",
	module + "sched":          "sched",
	module + "kernel/console": "console",
	module + "userprog/sys":   "sys",
	"fmt":                     "fmt",
}

// Importable lists what checked code may import.
var Importable = []string{
	module + "abi", module + "arch/amd64", module + "kernel/console", module + "sched",
	module + "sync", module + "userprog/sys",
	"cmp", "container/list", "fmt", "iter", "math", "math/bits", "slices",
}

// Source is a checkout, with some files replaced or added.
type Source struct {
	Root    string            // may be empty if Overlay holds all that is needed
	Overlay map[string][]byte // by slash-separated path from Root
}

// BuildError says that the code does not compile.
type BuildError struct{ Messages []string }

func (e *BuildError) Error() string { return strings.Join(e.Messages, "\n") }

type loader struct {
	Source
	program  *ssa.Program
	packages map[string]*types.Package // nil while a package is being loaded
	problems []string
}

// Package loads the package in the given folder of the checkout, and all that it imports.
func (s Source) Package(folder string) (*ssa.Package, error) {
	l := loader{
		Source:   s,
		program:  ssa.NewProgram(token.NewFileSet(), ssa.InstantiateGenerics|ssa.BuildSerially),
		packages: map[string]*types.Package{"unsafe": types.Unsafe},
	}
	l.program.CreatePackage(types.Unsafe, nil, nil, true)
	root, err := l.Import(module + folder)
	if len(l.problems) > 0 {
		return nil, &BuildError{l.problems[:min(len(l.problems), maxErrors)]}
	} else if err != nil {
		return nil, err
	}
	for _, pkg := range l.program.AllPackages() {
		pkg.Build() // here, not in goroutines of its own, so that the caller can recover from a panic
	}
	return l.program.Package(root), nil
}

// IsStandard reports whether an import path is of Go's own library.
func IsStandard(importPath string) bool { return !strings.HasPrefix(importPath, module) }

// Import makes loader a types.Importer.
func (l *loader) Import(importPath string) (*types.Package, error) {
	if pkg, seen := l.packages[importPath]; pkg != nil {
		return pkg, nil
	} else if seen {
		return nil, errors.New("import cycle, or errors in the package")
	}
	l.packages[importPath] = nil
	sources, err := l.read(importPath)
	if err != nil {
		return nil, err
	}
	files := l.parse(importPath, sources)
	info := &types.Info{
		Types: map[ast.Expr]types.TypeAndValue{}, Instances: map[*ast.Ident]types.Instance{},
		Defs: map[*ast.Ident]types.Object{}, Uses: map[*ast.Ident]types.Object{},
		Implicits: map[ast.Node]types.Object{}, Selections: map[*ast.SelectorExpr]*types.Selection{},
		Scopes: map[ast.Node]*types.Scope{}, FileVersions: map[*ast.File]string{},
	}
	var problems []string
	config := types.Config{
		Importer: l,
		Sizes:    types.SizesFor("gc", "amd64"),
		Error:    func(err error) { problems = append(problems, err.Error()) },
	}
	var pkg *types.Package
	if len(l.problems) == 0 {
		pkg, _ = config.Check(importPath, l.program.Fset, files, info)
	}
	if len(l.problems) == 0 { // or else these merely follow from those of an import
		l.problems = problems
	}
	if len(l.problems) > 0 {
		return nil, errors.New("errors in the package")
	}
	l.program.CreatePackage(pkg, files, info, true)
	l.packages[importPath] = pkg
	return pkg, nil
}

func (l *loader) parse(importPath string, sources map[string][]byte) (files []*ast.File) {
	for _, name := range slices.Sorted(maps.Keys(sources)) {
		trusted := IsStandard(importPath) || importPath == module+"abi" || strings.HasPrefix(name, GuestFolder)
		if !trusted && len(sources[name]) > maxFileSize {
			l.problems = append(l.problems, fmt.Sprintf("%s: larger than the checker's limit of %d bytes", name, maxFileSize))
			continue
		}
		if !isBuilt(importPath, name, sources[name]) {
			continue
		}
		file, err := parser.ParseFile(l.program.Fset, name, sources[name], parser.SkipObjectResolution|parser.ParseComments)
		if err != nil {
			l.problems = append(l.problems, err.Error())
			continue
		}
		if !trusted {
			l.vet(file)
		}
		files = append(files, file)
	}
	return files
}

// vet holds checked code to its imports, and to its own name: the machine tells it from the
// simulation's code by that.
func (l *loader) vet(file *ast.File) {
	complain := func(at token.Pos, format string, args ...any) {
		l.problems = append(l.problems, l.program.Fset.PositionFor(at, false).String()+": "+fmt.Sprintf(format, args...))
	}
	for _, spec := range file.Imports {
		if imported := strings.Trim(spec.Path.Value, "\"`"); !slices.Contains(Importable, imported) {
			complain(spec.Pos(), "checked code cannot import %q, only %s", imported, strings.Join(Importable, ", "))
		}
	}
	for _, group := range file.Comments {
		for _, comment := range group.List {
			if lineDirective.MatchString(comment.Text) {
				complain(comment.Pos(), "checked code cannot have a line directive")
			}
		}
	}
}

var lineDirective = regexp.MustCompile(`(?s)^/[/*]line .*:\d+\s*(\*/)?$`)

// isBuilt applies file-name suffixes and go:build lines as the kernel's build would.
func isBuilt(importPath, name string, source []byte) bool {
	context := build.Default
	context.GOOS, context.GOARCH, context.CgoEnabled = "linux", "amd64", false
	if importPath == "math" {
		context.GOARCH = "mips64le" // as wide as amd64, and math has no assembly for it
	}
	context.OpenFile = func(string) (io.ReadCloser, error) { return io.NopCloser(bytes.NewReader(source)), nil }
	matches, err := context.MatchFile(path.Split(name))
	return matches || err != nil // the parser explains an error better
}

// read returns a package's Go files by name.
func (l *loader) read(importPath string) (map[string][]byte, error) {
	folder := strings.TrimPrefix(importPath, module)
	if standIn, ok := simulated[importPath]; ok {
		folder = GuestFolder + standIn
	} else if IsStandard(importPath) {
		root, err := goRoot()
		if err != nil {
			return nil, err
		}
		return readFolder(os.DirFS(filepath.Join(root, "src")), importPath, "")
	}
	inGuest, isGuest := strings.CutPrefix(folder, GuestFolder)
	if !isGuest || folder == GeneratedFolder {
		return l.readCheckout(folder)
	}
	sources, err := readFolder(guest.Files, inGuest, GuestFolder)
	if err == nil && importPath == module+"sched" {
		var found bool
		if sources[QueueFile], found = l.Overlay[QueueFile]; !found {
			sources[QueueFile], err = os.ReadFile(filepath.Join(l.Root, QueueFile))
		}
	}
	return sources, err
}

func (l *loader) readCheckout(folder string) (map[string][]byte, error) {
	sources := map[string][]byte{}
	if l.Root != "" {
		var err error
		if sources, err = readFolder(os.DirFS(l.Root), folder, ""); err != nil {
			return nil, err
		}
	}
	for name, source := range l.Overlay {
		if path.Dir(name) == folder && isSource(name) {
			sources[name] = source
		}
	}
	if len(sources) == 0 {
		return nil, fmt.Errorf("there are no Go files in %s", filepath.Join(l.Root, folder))
	}
	return sources, nil
}

func readFolder(files fs.FS, folder, prefix string) (map[string][]byte, error) {
	names, err := fs.Glob(files, folder+"/*.go")
	sources := map[string][]byte{}
	for _, name := range names {
		if err == nil && isSource(name) {
			sources[prefix+name], err = fs.ReadFile(files, name)
		}
	}
	return sources, err
}

// isSource leaves out tests, and the hidden files that editors keep.
func isSource(name string) bool {
	return strings.HasSuffix(name, ".go") && !strings.HasSuffix(name, "_test.go") && path.Base(name)[0] != '.'
}

var goRoot = sync.OnceValues(func() (string, error) {
	out, err := exec.Command("go", "env", "GOROOT").Output()
	if err != nil {
		return "", fmt.Errorf("finding Go's library with go env GOROOT: %w", err)
	}
	return strings.TrimSpace(string(out)), nil
})
