package rules

import (
	"fmt"
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"path"
	"slices"
	"strings"
)

// maxSize is the most bytes in one variable. The compiler runs on the grader's own machine, and
// would write out a huge one in full.
const maxSize = 1 << 20

var sizes = types.SizesFor("gc", "amd64")

// checkTypes compiles the package, and applies the rules that need to know what a name means.
func (in *inspection) checkTypes(importer types.Importer) {
	info := &types.Info{Uses: map[*ast.Ident]types.Object{}, Types: map[ast.Expr]types.TypeAndValue{}}
	config := types.Config{Importer: importer, Sizes: sizes, Error: in.noteTypeError}
	pkg, _ := config.Check("turnstile/"+in.lab.Folder(), in.positions, in.files, info)
	in.checkNoBuiltinHidden(pkg)
	if others := len(in.complaints); !in.checkTypesDeclared(pkg) {
		// A file that lacks its type breaks those that use it, and they are not to blame.
		in.complaints = in.complaints[others:]
	}
	if len(in.complaints) > 0 {
		return
	}
	for _, file := range in.submitted {
		in.checkMethods(pkg, file)
		for node := range ast.Preorder(file.syntax) {
			if name, ok := node.(*ast.Ident); ok && info.Uses[name] != nil {
				in.checkUse(pkg, name, info.Uses[name])
			}
			if expr, ok := node.(ast.Expr); ok && isHuge(expr, info) {
				in.complain(expr.Pos(), "this takes more than %d KiB, which is the limit for one variable", maxSize>>10)
			}
		}
	}
}

func (in *inspection) noteTypeError(err error) {
	problem := err.(types.Error)
	name, isUndefined := strings.CutPrefix(problem.Msg, "undefined: ")
	switch {
	case strings.HasPrefix(problem.Msg, "\t"): // it points at the other declaration, which is not at fault
	case isUndefined && token.IsIdentifier(name):
		in.complain(problem.Pos, "%s (%s)", problem.Msg, in.adviceOnUndefined(name))
	default:
		in.complain(problem.Pos, "%s", problem.Msg)
	}
}

func (in *inspection) adviceOnUndefined(name string) string {
	for imported := range in.allowed {
		if path.Base(imported) == name {
			return fmt.Sprintf("the file needs import %q", imported)
		}
	}
	return "a lab is graded on its own files, with the assigned types of earlier labs"
}

// checkNoBuiltinHidden refuses a name that would change the meaning of other labs' files.
func (in *inspection) checkNoBuiltinHidden(pkg *types.Package) {
	for _, name := range pkg.Scope().Names() {
		if types.Universe.Lookup(name) != nil {
			in.complain(pkg.Scope().Lookup(name).Pos(), "this hides Go's own %s from the whole package; use Go's, or another name", name)
		}
	}
}

func (in *inspection) checkTypesDeclared(pkg *types.Package) bool {
	before := len(in.complaints)
	for _, file := range in.submitted {
		if _, ok := pkg.Scope().Lookup(file.Type).(*types.TypeName); !ok {
			in.complain(file.syntax.Package, "this file must declare the type %s", file.Type)
		}
	}
	return len(in.complaints) == before
}

func (in *inspection) checkMethods(pkg *types.Package, file submitted) {
	for _, method := range file.Methods {
		_, err := types.Eval(token.NewFileSet(), pkg, token.NoPos, "interface{ "+method+" }(new("+file.Type+"))")
		if err != nil {
			in.complain(file.syntax.Package, "%s must have the method %s", file.Type, method)
		}
	}
}

func (in *inspection) checkUse(pkg *types.Package, name *ast.Ident, object types.Object) {
	switch from := object.Pkg(); {
	case from == nil && (name.Name == "print" || name.Name == "println"):
		in.complain(name.Pos(), "%s: %s", name.Name, adviseNoPrinting)
	case from != nil && from != pkg:
		if names, ok := in.allowed[from.Path()]; !ok || names != nil && !slices.Contains(names, name.Name) {
			in.complain(name.Pos(), "uses %s from package %s; labs/README.md lists what a lab may use", name.Name, from.Name())
		}
	}
}

func isHuge(expr ast.Expr, info *types.Info) bool {
	typ := info.TypeOf(expr)
	if typ == nil {
		return false
	}
	switch typ := typ.Underlying().(type) {
	case *types.Array, *types.Struct:
		return sizeOf(typ) > maxSize
	case *types.Slice:
		literal, ok := expr.(*ast.CompositeLit)
		return ok && slices.ContainsFunc(literal.Elts, func(element ast.Expr) bool {
			pair, ok := element.(*ast.KeyValueExpr)
			if !ok {
				return false
			}
			index, _ := constant.Float64Val(info.Types[pair.Key].Value)
			return index*sizeOf(typ.Elem()) > maxSize
		})
	}
	return false
}

// sizeOf is roughly a type's size. Unlike Sizeof, it neither overflows nor minds a type parameter.
func sizeOf(typ types.Type) (size float64) {
	switch typ := typ.Underlying().(type) {
	case *types.Array:
		return float64(typ.Len()) * sizeOf(typ.Elem())
	case *types.Struct:
		for field := range typ.Fields() {
			size += sizeOf(field.Type())
		}
		return size
	case *types.Basic:
		return float64(sizes.Sizeof(typ))
	}
	return 8
}
