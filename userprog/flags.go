package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"slices"
	"strconv"
	"strings"

	"turnstile/abi"
)

// command is a program's command line. It adds checked flags to package flag's own.
type command struct {
	*flag.FlagSet
	summary string
	args    []string
}

func newCommand(name, summary string, args []string) *command {
	c := &command{flag.NewFlagSet(name, flag.ContinueOnError), summary, args}
	c.SetOutput(io.Discard)
	return c
}

// count declares a whole number from least to most.
func (c *command) count(name string, value, least, most int, usage string) *int {
	usage = fmt.Sprintf("%s, a `number` from %d to %d (default %d)", usage, least, most, value)
	c.Func(name, usage, func(text string) error {
		n, err := strconv.Atoi(text)
		if value = n; err != nil || n < least || n > most {
			return fmt.Errorf("it must be a whole number from %d to %d", least, most)
		}
		return nil
	})
	return &value
}

// choice declares a flag that takes one of the given words. The first is the default.
func (c *command) choice(name, usage string, words ...string) *string {
	value, list := words[0], strings.Join(words, ", ")
	c.Func(name, fmt.Sprintf("%s, a `word` from: %s (default %s)", usage, list, value), func(text string) error {
		if value = text; !slices.Contains(words, text) {
			return errors.New("it must be one of " + list)
		}
		return nil
	})
	return &value
}

// parse reads the flags. After -h, or a mistake, it ends the program.
func (c *command) parse() {
	switch err := c.Parse(c.args); {
	case errors.Is(err, flag.ErrHelp):
		fmt.Printf("%s: %s\n", c.Name(), c.summary)
		c.SetOutput(os.Stdout)
		c.PrintDefaults()
		os.Exit(int(abi.OK))
	case err != nil:
		c.refuse("%v", err)
	case c.NArg() > 0:
		c.refuse("%q is not a flag", c.Arg(0))
	}
}

// given reports whether the command line set the flag.
func (c *command) given(name string) (found bool) {
	c.Visit(func(f *flag.Flag) { found = found || f.Name == name })
	return found
}

// refuse ends the program over a mistake in its command line.
func (c *command) refuse(format string, args ...any) {
	fmt.Fprintf(os.Stderr, "%s: %s\n%[1]s -h lists the flags.\n", c.Name(), fmt.Sprintf(format, args...))
	os.Exit(int(abi.Usage))
}
