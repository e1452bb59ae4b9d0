package starter

import (
	"go/ast"
	"go/parser"
	"go/token"
	"strings"
)

// A passage is two lines of code that follow each other, without their spaces and comments.
// One line alone, such as a call of Pause, gives nothing away.
type passage [2]string

// passages holds the passages of the solutions' function bodies, each with the file it is from.
type passages map[passage]string

func (p passages) learn(name string, source []byte) error {
	positions := token.NewFileSet()
	file, err := parser.ParseFile(positions, name, source, parser.SkipObjectResolution)
	if err != nil {
		return err
	}
	for _, declaration := range file.Decls {
		if function, ok := declaration.(*ast.FuncDecl); ok && function.Body != nil {
			body := source[positions.Position(function.Body.Lbrace).Offset+1 : positions.Position(function.Body.Rbrace).Offset]
			for _, found := range passagesOf(string(body)) {
				p[found] = name
			}
		}
	}
	return nil
}

// quotedBy names a solution that text quotes, or is empty.
func (p passages) quotedBy(text string) string {
	for _, found := range passagesOf(text) {
		if name := p[found]; name != "" {
			return name
		}
	}
	return ""
}

func passagesOf(text string) (found []passage) {
	previous := ""
	for line := range strings.Lines(text) {
		code, _, _ := strings.Cut(line, "//")
		code = strings.Join(strings.Fields(code), "")
		if code == "" || code == "}" || code == "}else{" || code == "return" {
			continue
		}
		if previous != "" {
			found = append(found, passage{previous, code})
		}
		previous = code
	}
	return found
}
