// Onestep keeps the Go files under the current folder to one step a line. It lists each if or
// switch that hides an effect in its head, as in "if n++; n > 3 {", and exits with 1 if there is any.
package main

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"log"
	"os"
	"path"
	"slices"
	"strings"

	"turnstile/internal/source"
)

func main() {
	log.SetFlags(0)
	places, err := packedLines(os.DirFS("."))
	if err != nil {
		log.Fatal(err)
	}
	for _, place := range places {
		fmt.Printf("%s: give the statement before the semicolon a line of its own\n", place)
	}
	if len(places) > 0 {
		os.Exit(1)
	}
}

// packedLines finds the hidden effects in tree, outside the folders that the go command ignores.
func packedLines(tree fs.FS) (places []token.Position, err error) {
	err = fs.WalkDir(tree, ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && name != "." && source.IsHidden(name):
			return fs.SkipDir
		case entry.IsDir() || path.Ext(name) != ".go":
			return nil
		}
		found, err := packedLinesOf(tree, name)
		places = append(places, found...)
		return err
	})
	return places, err
}

func packedLinesOf(tree fs.FS, name string) (places []token.Position, err error) {
	text, err := fs.ReadFile(tree, name)
	if err != nil {
		return nil, err
	}
	positions := token.NewFileSet()
	file, err := parser.ParseFile(positions, name, text, parser.SkipObjectResolution)
	if err != nil {
		return nil, err
	}
	for node := range ast.Preorder(file) {
		if head := headOf(node); head != nil && !isOrdinary(head) {
			places = append(places, positions.Position(head.Pos()))
		}
	}
	return places, nil
}

// headOf is the statement before the semicolon of an if or a switch, or nil.
func headOf(node ast.Node) ast.Stmt {
	switch node := node.(type) {
	case *ast.IfStmt:
		return node.Init
	case *ast.SwitchStmt:
		return node.Init
	case *ast.TypeSwitchStmt:
		return node.Init
	}
	return nil
}

// isOrdinary accepts what every Go reader expects there: a declaration, or "x, err = f()".
func isOrdinary(head ast.Stmt) bool {
	assignment, ok := head.(*ast.AssignStmt)
	if !ok {
		return false
	}
	if assignment.Tok == token.DEFINE {
		return true
	}
	last, ok := assignment.Lhs[len(assignment.Lhs)-1].(*ast.Ident)
	return ok && len(assignment.Rhs) == 1 && namesAnOutcome(last.Name)
}

func namesAnOutcome(name string) bool {
	return slices.Contains([]string{"ok", "found", "err"}, name) || strings.HasSuffix(name, "Err")
}
