package check

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"maps"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"turnstile/check/load"
	"turnstile/internal/locks"
	"turnstile/internal/source"
)

// OtherFile is a file to hold to a target's contract, in place of the target's own.
type OtherFile struct {
	Path string // as the user gave it
	Text []byte
}

// placeOther lays a file over the checkout, in the place of any that declares the same type.
func placeOther(other *OtherFile, t Target, source load.Source) (Target, load.Source, error) {
	syntax, err := parser.ParseFile(token.NewFileSet(), other.Path, other.Text, parser.SkipObjectResolution)
	if err != nil {
		return t, source, err
	}
	folders := map[string]string{"sync": "sync", "wrong": "sync/wrong", "classic": "userprog/classic"}
	folder := folders[syntax.Name.Name]
	if folder == "" || t.contract().InRing3 != (folder == folders["classic"]) {
		return t, source, fmt.Errorf("%s is in package %s, and a file for %s must be in package %s",
			other.Path, syntax.Name.Name, t.Name, path.Base(path.Dir(t.File)))
	}
	t.typeName, err = typeIn(other, syntax, t)
	if err != nil {
		return t, source, err
	}
	overlay := map[string][]byte{}
	maps.Copy(overlay, source.Overlay)
	files, _ := source.Folder(folder)
	t.File = folder + "/" + compiledName(other.Path)
	for name, text := range files {
		if slices.Contains(typesOf(text), t.typeName) {
			overlay[name] = []byte("package " + syntax.Name.Name)
		} else if name == t.File {
			t.File = strings.TrimSuffix(name, ".go") + "-copy.go"
		}
	}
	overlay[t.File] = other.Text
	return t, load.Source{Root: source.Root, Overlay: overlay}, nil
}

// compiledName is the file's own name, or one like it if the go command would pass that over.
func compiledName(file string) string {
	name := strings.TrimSuffix(filepath.Base(file), ".go") + ".go"
	if source.IsAlwaysCompiled(name) {
		return name
	}
	stem, _, _ := strings.Cut(strings.TrimLeft(name, "._"), ".")
	return stem + "-copy.go"
}

// typeIn picks the target's own type, or the one that race would, or one with the right methods.
func typeIn(other *OtherFile, syntax *ast.File, t Target) (string, error) {
	if slices.Contains(typesOf(other.Text), t.typeName) {
		return t.typeName, nil
	}
	if found := locks.Find(map[string][]byte{"sync/other.go": other.Text}); len(found) == 1 && found[0].Problem == "" {
		return found[0].Type, nil
	}
	methods := t.contract().Shape.Methods
	var candidates []string
	for _, declaration := range syntax.Decls {
		method, isFunction := declaration.(*ast.FuncDecl)
		if isFunction && method.Recv != nil && strings.HasPrefix(methods[0], method.Name.Name+"(") {
			candidates = append(candidates, strings.TrimPrefix(types.ExprString(method.Recv.List[0].Type), "*"))
		}
	}
	candidates = slices.DeleteFunc(candidates, func(name string) bool { return !token.IsExported(name) })
	if len(candidates) != 1 {
		return "", fmt.Errorf("%s must have one exported type with the methods %s", other.Path, strings.Join(methods, ", "))
	}
	return candidates[0], nil
}

func typesOf(source []byte) (names []string) {
	file, _ := parser.ParseFile(token.NewFileSet(), "", source, parser.SkipObjectResolution)
	for _, declaration := range file.Decls {
		if group, isGroup := declaration.(*ast.GenDecl); isGroup && group.Tok == token.TYPE {
			for _, spec := range group.Specs {
				names = append(names, spec.(*ast.TypeSpec).Name.Name)
			}
		}
	}
	return names
}
