// The user half: every program that the prompt offers, in one binary that picks by its name.
// A new program is one new file that calls register.
package main

import (
	"fmt"
	"maps"
	"os"
	"slices"

	"turnstile/abi"
	"turnstile/userprog/sys"
)

type program struct {
	summary string
	run     func(*command) result
}

var programs = map[string]program{}

// register adds a program. run declares its flags, calls parse, and does the work.
func register(name, summary string, run func(*command) result) {
	programs[name] = program{summary, run}
}

// result is a program's last line: whether its property held, and the figures it observed.
type result struct {
	held    bool
	figures string
}

func report(held bool, format string, args ...any) result {
	return result{held, fmt.Sprintf(format, args...)}
}

// times is "once", "2 times" and so on.
func times(n int) string {
	if n == 1 {
		return "once"
	}
	return fmt.Sprint(n, " times")
}

func main() {
	name := os.Args[0]
	p, ok := programs[name]
	switch {
	case name == "help" && len(os.Args) > 1:
		name, os.Args = os.Args[1], []string{os.Args[1], "-h"}
		p, ok = programs[name]
	case name == "help":
		help()
		return
	}
	if !ok {
		fmt.Fprintf(os.Stderr, "there is no program %q; help lists them\n", name)
		os.Exit(int(abi.Usage))
	}
	sys.Main()
	r := p.run(newCommand(name, p.summary, os.Args[1:]))
	if !r.held {
		fmt.Printf("%s: BROKEN %s\n", name, r.figures)
		os.Exit(int(abi.Broken))
	}
	fmt.Printf("%s: ok %s\n", name, r.figures)
}

func help() {
	for _, name := range slices.Sorted(maps.Keys(programs)) {
		fmt.Printf("  %-13s %s\n", name, programs[name].summary)
	}
	fmt.Printf("  %-13s %s\n", "ps", "at the prompt: list threads and semaphores, as Ctrl-P does at any time")
	fmt.Printf("  %-13s %s\n", "halt", "at the prompt: end the machine")
	fmt.Println("PROGRAM -h lists a program's flags.")
}
