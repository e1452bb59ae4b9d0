//go:build slow

package starter

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"turnstile/labs"
)

func run(t *testing.T, dir, command string, shouldPass bool, says string) {
	t.Helper()
	words := strings.Fields(command)
	cmd := exec.CommandContext(t.Context(), words[0], words[1:]...)
	cmd.Dir, cmd.Env = dir, append(os.Environ(), "MAKEFLAGS=", "LAB=")
	if output, err := cmd.CombinedOutput(); (err == nil) != shouldPass || !strings.Contains(string(output), says) {
		t.Fatalf("%s should say %q; it ended in %v after\n%s", command, says, err, output)
	}
}

func TestAStudentGoesFromNothingToFullMarks(t *testing.T) {
	dir := newStarter(t, labs.All...)
	run(t, dir, "make", true, "")
	run(t, dir, "go vet ./...", true, "")
	run(t, dir, "make test", false, "\nscore: 0/100\n")
	write := func(lab labs.Lab) {
		for _, name := range labs.Files(lab) {
			must(t, os.WriteFile(filepath.Join(dir, name), readOwn(t, name), 0o666))
		}
	}
	write(labs.All[2])
	run(t, dir, "make grade LAB=3", false, "lab 3 builds on your lab 1")
	write(labs.All[0])
	// Work in progress on another lab is no obstacle.
	must(t, os.WriteFile(filepath.Join(dir, "sync/bakery.go"), []byte("package sync\nfunc {"), 0o666))
	run(t, dir, "make grade LAB=3", true, "\nscore: 20/20\n")
}

func TestAStarterForOneLabScoresNothingOfThatLab(t *testing.T) {
	for _, lab := range labs.All {
		run(t, newStarter(t, lab), "make test", false, "\nscore: 0/20\n")
	}
}
