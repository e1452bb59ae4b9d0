package main

import (
	"context"
	"flag"
	"fmt"
	"os"

	"turnstile/abi"
	"turnstile/build"
	"turnstile/labs"
	"turnstile/labs/gradescope"
)

func init() {
	register(command{name: "autograder", args: "[LAB...]", summary: "write the zip that grades labs on Gradescope", setup: setupAutograder})
}

func setupAutograder(flags *flag.FlagSet) action {
	zipPath := flags.String("o", "dist/autograder.zip", "the `file` to write")
	return func(ctx context.Context, names []string) (abi.Status, error) {
		root, err := build.FindCheckout()
		if err != nil {
			return abi.Usage, err
		}
		assigned, err := chooseLabs(root, names)
		if err != nil {
			return abi.Usage, err
		}
		if err := gradescope.WriteAutograder(ctx, root, *zipPath, assigned, os.Stderr); err != nil {
			return abi.Usage, err
		}
		fmt.Printf("Wrote %s, which grades %s out of %d points. It holds the solutions: keep it from students.\n",
			*zipPath, labs.InWords(labs.Numbers(assigned)), labs.Points(assigned))
		return abi.OK, nil
	}
}
