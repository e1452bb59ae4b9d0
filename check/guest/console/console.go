// Package console stands in for kernel/console.
package console

// Printf prints nothing: the same line would come once for every schedule.
func Printf(format string, args ...any) {}
