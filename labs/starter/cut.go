package starter

import (
	"bytes"
	"fmt"
	"go/ast"
	"go/format"
	"go/parser"
	"go/token"
	"go/types"
	"path"
	"slices"
	"strconv"
	"strings"

	"turnstile/labs"
)

// A cut says how one file loses its solution.
type cut struct {
	file     string
	lab      int
	preamble string // a comment that goes above the declarations
}

// apply keeps a file's contract: its exported types and methods, and their doc comments.
// It writes a new file from those, so nothing else of the old one can slip through.
func (c cut) apply(source []byte) ([]byte, error) {
	positions := token.NewFileSet()
	file, err := parser.ParseFile(positions, c.file, source, parser.ParseComments|parser.SkipObjectResolution)
	if err != nil {
		return nil, err
	}
	library := labs.UnwrittenPackage(c.file)
	var out bytes.Buffer
	fmt.Fprintf(&out, "%spackage %s\n\n%s\n\n%s\n\n", commentText(file.Doc), file.Name.Name, imports(file, library), c.preamble)
	for _, declaration := range file.Decls {
		switch declaration := declaration.(type) {
		case *ast.GenDecl:
			for _, spec := range declaration.Specs {
				if spec, ok := spec.(*ast.TypeSpec); ok && spec.Name.IsExported() {
					fmt.Fprintf(&out, "%s%stype %s struct {\n// Your fields go here.\n}\n\n",
						commentText(declaration.Doc), commentText(spec.Doc), spec.Name.Name)
				}
			}
		case *ast.FuncDecl:
			if receiver := receiverOf(declaration); token.IsExported(receiver) && declaration.Name.IsExported() {
				signature := source[positions.Position(declaration.Pos()).Offset:positions.Position(declaration.Type.End()).Offset]
				fmt.Fprintf(&out, "%s%s {\n%s.Unwritten(\"%s.%s\", %d)\n%s}\n\n", commentText(declaration.Doc), signature,
					path.Base(library), receiver, declaration.Name.Name, c.lab, returnZeros(declaration.Type.Results))
			}
		}
	}
	return format.Source(out.Bytes())
}

// imports imports the library that has Unwritten, and says how the solution's own imports differ.
// Go refuses both a missing import and an unused one, which would be every student's first error.
func imports(solution *ast.File, library string) string {
	const machine = "turnstile/arch/amd64"
	uses := func(path string) bool {
		return slices.ContainsFunc(solution.Imports, func(spec *ast.ImportSpec) bool { return spec.Path.Value == strconv.Quote(path) })
	}
	text := "import (\n"
	if uses(machine) {
		text += "// " + strconv.Quote(machine) + " // uncomment this when you first use it\n"
	}
	if text += strconv.Quote(library); !uses(library) {
		text += " // delete this with the last call of Unwritten"
	}
	return text + "\n)"
}

func commentText(group *ast.CommentGroup) (text string) {
	if group != nil {
		for _, comment := range group.List {
			text += comment.Text + "\n"
		}
	}
	return text
}

// receiverOf is the name of the type that function is a method of, if it is one.
func receiverOf(function *ast.FuncDecl) string {
	if function.Recv == nil {
		return ""
	}
	return strings.TrimPrefix(types.ExprString(function.Recv.List[0].Type), "*")
}

// returnZeros is the statement that the compiler wants after Unwritten, which never returns.
func returnZeros(results *ast.FieldList) string {
	if results == nil {
		return ""
	}
	var zeros []string
	for _, field := range results.List {
		zero := "*new(" + types.ExprString(field.Type) + ")"
		if zero == "*new(int)" {
			zero = "0"
		}
		for range max(len(field.Names), 1) {
			zeros = append(zeros, zero)
		}
	}
	return "return " + strings.Join(zeros, ", ") + "\n"
}
