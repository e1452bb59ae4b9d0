// The user half: every program that the prompt offers, in one binary that picks by its name.
// A new program is one new file that calls register. The build adds the tests of each folder
// in problems/.
package main

import (
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"

	"turnstile/abi"
	"turnstile/userprog/program"
	"turnstile/userprog/suggest"
)

// isOwnProgram holds the names of those in this folder. The problems' tests are registered first.
var isOwnProgram = map[string]bool{}

// register adds a program. run declares its flags, calls parse, and does the work.
func register(name, summary string, run func(*command) result) {
	if !isOwnProgram[name] {
		program.MakeWay(name)
	}
	isOwnProgram[name] = true
	program.Register(name, summary, func(c *program.Command) result { return run(&command{c}) })
}

// result is a program's last line: whether its property held, and the figures it observed.
type result = program.Result

func report(held bool, format string, args ...any) result {
	return program.Report(held, format, args...)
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
	args := os.Args[1:]
	if strings.EqualFold(name, "help") || name == "?" {
		if len(args) == 0 {
			help()
			return
		}
		name = args[0]
		args = []string{"-h"}
	}
	p, ok := program.All[name]
	if !ok {
		explainUnknownProgram(name)
		os.Exit(int(abi.Usage))
	}
	p.Run(args)
}

func explainUnknownProgram(name string) {
	promptWords := []string{"ps", "clear", "halt", "exit", "quit"}
	if slices.Contains(promptWords, name) {
		fmt.Fprintf(os.Stderr, "%s works only at the prompt, with nothing after it\n", name)
		return
	}
	known := slices.AppendSeq(append(promptWords, "help"), maps.Keys(program.All))
	fmt.Fprintf(os.Stderr, "there is no program %q%s; help lists them\n", name, suggest.Hint(name, known))
}

func help() {
	for _, name := range slices.Sorted(maps.Keys(program.All)) {
		fmt.Printf("  %-13s %s\n", name, program.All[name].Summary)
	}
	fmt.Printf("  %-13s %s\n", "ps", "at the prompt: list threads and semaphores, as Ctrl-P does at any time")
	fmt.Printf("  %-13s %s\n", "halt", "at the prompt: end the machine, as exit, quit and Ctrl-D do")
	fmt.Println("PROGRAM -h lists a program's flags.")
}
