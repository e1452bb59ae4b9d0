package locks

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"maps"
	"path"
	"slices"
	"strings"

	"turnstile/internal/source"
)

const module = "turnstile/"

// typeChecker checks ring 0's packages from memory. It passes over every error, since the compiler
// runs next and explains them better.
type typeChecker struct {
	files     map[string][]byte
	positions *token.FileSet
	packages  map[string]*checkedPackage // by folder
}

type checkedPackage struct {
	files map[string]*ast.File // by path
	types *types.Package
	info  *types.Info
}

func newTypeChecker(files map[string][]byte) *typeChecker {
	return &typeChecker{files: files, positions: token.NewFileSet(), packages: map[string]*checkedPackage{}}
}

func (c *typeChecker) load(folder string) *checkedPackage {
	if pkg, isLoaded := c.packages[folder]; isLoaded {
		return pkg
	}
	pkg := &checkedPackage{
		files: map[string]*ast.File{},
		info:  &types.Info{Types: map[ast.Expr]types.TypeAndValue{}, Uses: map[*ast.Ident]types.Object{}},
	}
	c.packages[folder] = pkg
	var syntax []*ast.File
	for _, name := range slices.Sorted(maps.Keys(c.files)) {
		if path.Dir(name) == folder && source.IsCompiled(name, c.files[name]) {
			pkg.files[name], _ = parser.ParseFile(c.positions, name, c.files[name], parser.SkipObjectResolution)
			syntax = append(syntax, pkg.files[name])
		}
	}
	config := types.Config{Importer: c, Error: func(error) {}}
	pkg.types, _ = config.Check(module+folder, c.positions, syntax, pkg.info)
	return pkg
}

// Import finds the packages that locks are in, since one lock may embed another.
func (c *typeChecker) Import(importPath string) (*types.Package, error) {
	folder := strings.TrimPrefix(importPath, module)
	if (folder == rightFolder || folder == wrongFolder) && c.load(folder).types != nil {
		return c.load(folder).types, nil
	}
	return nil, fmt.Errorf("%s holds no lock", importPath)
}
