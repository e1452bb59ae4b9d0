// Package fmt stands in for Go's, so that code with debugging output can still be checked.
// It prints and formats nothing.
package fmt

func Print(args ...any) (int, error)                 { return 0, nil }
func Println(args ...any) (int, error)               { return 0, nil }
func Printf(format string, args ...any) (int, error) { return 0, nil }
func Sprint(args ...any) string                      { return "" }
func Sprintf(format string, args ...any) string      { return format }
