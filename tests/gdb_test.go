//go:build gdb

package tests

import (
	"os/exec"
	"path/filepath"
	"testing"
)

func TestGDBStopsInTheSemaphore(t *testing.T) {
	socket := "GDB_SOCKET=" + filepath.Join(t.TempDir(), "gdb")
	machine := exec.CommandContext(t.Context(), "make", "-s", "-C", root, "qemu-gdb", "CPUS=3", socket)
	keys, _ := machine.StdinPipe()
	s := newScreen(t, keys)
	machine.Stdout, machine.Stderr = s, s
	if err := machine.Start(); err != nil {
		t.Fatal(err)
	}
	s.await("Waiting for a debugger")
	s.press("prodcons\n")

	finish(t, exec.CommandContext(t.Context(), "make", "-s", "-C", root, "gdb", socket,
		"GDB_FLAGS=-batch -ex backtrace -ex 'info threads' -ex 'print s.value' -ex delete -ex detach")).says(
		`Breakpoint 1.* turnstile/sync.\(\*Semaphore\).Wait .*sync/semaphore.go:\d+$`,
		`^\d+\s+func \(s \*Semaphore\) Wait\(\) \{$`,
		`^#\d .* turnstile/proc.SystemCall .*proc/proc.go:\d+$`,
		`CPU#0`, `CPU#1`, `CPU#2`, `^\$1 = \d$`,
	).neverSays(`CPU#3`)

	s.await("prodcons: ok")
	keys.Close()
	if err := machine.Wait(); err != nil {
		t.Error(err)
	}
}
