//go:build slow

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"turnstile/build"
)

func TestThisMachinesArchiveNeedsOnlyQEMU(t *testing.T) {
	root, err := build.FindCheckout()
	if err != nil {
		t.Fatal(err)
	}
	dir, onlyQEMU := t.TempDir(), t.TempDir()
	archive, err := writeArchive(t.Context(), root, dir, platform{runtime.GOOS, runtime.GOARCH})
	if err != nil {
		t.Fatal(err)
	}
	if output, err := exec.Command("tar", "-xzf", archive, "-C", dir).CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, output)
	}
	qemu, err := exec.LookPath("qemu-system-x86_64")
	if err == nil {
		err = os.Symlink(qemu, filepath.Join(onlyQEMU, "qemu-system-x86_64"))
	}
	if err != nil {
		t.Fatal(err)
	}
	for line, want := range map[string]string{
		"run prodcons": "prodcons: ok", "run deadlock": "userprog/deadlock.go:", "boot": "turnstile> ", "check tas": "needs the source",
	} {
		cmd := exec.Command(filepath.Join(strings.TrimSuffix(archive, ".tar.gz"), "turnstile"), strings.Fields(line)...)
		cmd.Dir, cmd.Env = dir, []string{"PATH=" + onlyQEMU}
		if output, _ := cmd.CombinedOutput(); !strings.Contains(string(output), want) {
			t.Errorf("turnstile %s does not say %q:\n%s", line, want, output)
		}
	}
}
