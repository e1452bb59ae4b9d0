package tests

import (
	"bytes"
	"errors"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/creack/pty"
	"golang.org/x/term"

	"turnstile/abi"
)

func finish(t *testing.T, cmd *exec.Cmd) outcome {
	t.Helper()
	text, err := cmd.CombinedOutput()
	if exit := new(exec.ExitError); err != nil && !errors.As(err, &exit) {
		t.Fatal(err)
	}
	return outcome{t, string(text), abi.Status(cmd.ProcessState.ExitCode())}
}

func turnstile(t *testing.T, args ...string) outcome {
	t.Helper()
	return finish(t, exec.CommandContext(t.Context(), command, args...))
}

func tempFile(t *testing.T, name string, data []byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, data, 0o777); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestExitStatuses(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		line   string
		status abi.Status
		want   string
	}{
		{"run prodcons", abi.OK, `prodcons: ok .*\n\z`},
		{"run race", abi.Broken, `race: BROKEN .*\n\z`},
		{"run deadlock", abi.Deadlock, `deadlock: no thread`},
		{"run -timeout 300ms prodcons -items 100000000", abi.OutOfTime, `timeout: `},
		{"run nonesuch", abi.Usage, `no program "nonesuch"`},
		{"run", abi.Usage, `name a program`},
		{"run -cpus 9 rw", abi.Usage, `from 1 to 8`},
		{"run -timeout 5 rw", abi.Usage, `with its unit`},
		{"run -seed -1 rw", abi.Usage, `0 or more`},
		{"run -seeds 9-1 rw", abi.Usage, `the lower first`},
		{"run -trace out.txt rw", abi.Usage, `\.html`},
		{"run rw " + strings.Repeat("x", 5000), abi.Usage, `the limit is 4096`},
		{"exec command_test.go", abi.Usage, `command_test.go is no static x86-64 Go binary`},
		{"exec missing", abi.Usage, `missing: no such file`},
		{"chekc", abi.Usage, `did you mean check\?`},
		{"run rcae", abi.Usage, `did you mean race\?`},
		{"check semafore", abi.Usage, `did you mean semaphore\?`},
		{"check dedlock", abi.Usage, `did you mean deadlock\?`},
		{"check tas sync/tikcet.go", abi.Usage, `did you mean ticket\?`},
		{"frobnicate", abi.Usage, `no command "frobnicate"`},
	} {
		turnstile(t, strings.Fields(c.line)...).exits(c.status).says(c.want)
	}
}

func TestExecPassesOnTheBinarysOwnStatusAndStreams(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		args           []string
		status         int
		stdout, stderr string
	}{
		{args: []string{"exit", "77"}, status: 77},
		{args: []string{"exit", "255"}, status: 255},
		{args: []string{"cat"}, status: 0, stdout: "typed"},
		{args: []string{"go-panic"}, status: 2, stderr: "panic: the guest gives up"},
	} {
		var stdout, stderr strings.Builder
		// The guest takes its scenario from its own name. A comma would end one of QEMU's options.
		cmd := exec.Command(command, append([]string{"exec"}, c.args...)...)
		cmd.Dir = filepath.Dir(tempFile(t, c.args[0], withGuest.Program))
		scratch := filepath.Join(cmd.Dir, "a b,c")
		os.Mkdir(scratch, 0o777)
		cmd.Env = append(cmd.Environ(), "TMPDIR="+scratch)
		cmd.Stdin = strings.NewReader("typed")
		cmd.Stdout = &stdout
		cmd.Stderr = &stderr
		cmd.Run()
		firstLine, _, _ := strings.Cut(stderr.String(), "\n")
		if cmd.ProcessState.ExitCode() != c.status || stdout.String() != c.stdout || firstLine != c.stderr {
			t.Errorf("%v: %v, stdout %q, stderr %q; want %+v", c.args, cmd.ProcessState, &stdout, &stderr, c)
		}
	}
}

// session is the command at a terminal.
type session struct {
	*screen
	cmd      *exec.Cmd
	terminal *os.File
	before   *term.State
	scratch  string
}

func atTerminal(t *testing.T, args ...string) *session {
	t.Helper()
	return startAtTerminal(t, command, args...)
}

func startAtTerminal(t *testing.T, command string, args ...string) *session {
	t.Helper()
	keyboard, terminal, err := pty.Open()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { terminal.Close(); keyboard.Close() })
	s := &session{screen: newScreen(t, keyboard), cmd: exec.CommandContext(t.Context(), command, args...), terminal: keyboard, scratch: t.TempDir()}
	if s.before, err = term.GetState(int(keyboard.Fd())); err != nil {
		t.Fatal(err)
	}
	s.cmd.Env = append(s.cmd.Environ(), "TMPDIR="+s.scratch)
	s.cmd.Stdin = terminal
	s.cmd.Stdout = terminal
	s.cmd.Stderr = terminal
	s.cmd.SysProcAttr = &syscall.SysProcAttr{Setsid: true, Setctty: true}
	if err := s.cmd.Start(); err != nil {
		t.Fatal(err)
	}
	go io.Copy(s, keyboard)
	return s
}

// qemu is the process ID of the session's own QEMU, known by its scratch folder, or 0.
func (s *session) qemu() int {
	processes, err := exec.Command("ps", "-A", "-ww", "-o", "pid=,args=").Output()
	if err != nil {
		s.t.Fatal(err)
	}
	for line := range strings.Lines(string(processes)) {
		if strings.Contains(line, "qemu-system") && strings.Contains(line, s.scratch) {
			pid, _ := strconv.Atoi(strings.Fields(line)[0])
			return pid
		}
	}
	return 0
}

func (s *session) signalQEMU(signal syscall.Signal) {
	if pid := s.qemu(); pid == 0 || syscall.Kill(pid, signal) != nil {
		s.t.Fatal("there is no QEMU to signal")
	}
}

func (s *session) restored() bool {
	now, err := term.GetState(int(s.terminal.Fd()))
	return err == nil && reflect.DeepEqual(now, s.before)
}

// QEMU is started in one way on Linux and in another on macOS. Linux can try both.
func TestEveryWayToEndOnEitherSystem(t *testing.T) {
	t.Parallel()
	asOnMacOS := filepath.Join(t.TempDir(), "turnstile")
	link := exec.Command("go", "build", "-trimpath", "-buildvcs=false", "-ldflags=-w", "-tags=direct",
		"-o", asOnMacOS, "turnstile/cmd/turnstile")
	link.Env = append(link.Environ(), "CGO_ENABLED=0") // as make builds it, so that nothing is compiled again
	finish(t, link).exits(abi.OK)
	for name, command := range map[string]string{"here": command, "macOS": asOnMacOS} {
		t.Run(name, func(t *testing.T) {
			theTerminalIsRestoredAndNothingIsLeftBehind(t, command)
			ctrlCIsNoPanic(t, command)
		})
	}
}

// A seeded run leaves the terminal as it is, so Ctrl-C is a signal to the whole process group.
func ctrlCIsNoPanic(t *testing.T, command string) {
	s := startAtTerminal(t, command, "run", "-seed", "1", "-timeout", "0", "prodcons", "-items", "100000000")
	s.await(" up")
	if group, err := syscall.Getpgid(s.qemu()); err != nil || group == s.cmd.Process.Pid {
		t.Errorf("QEMU is in the terminal's process group (%v)", err)
	}
	s.press("\x03")
	s.cmd.Wait()
	s.press("the end")
	s.await("the end").neverSays("panic")
	if s.cmd.ProcessState.ExitCode() != int(abi.Interrupted) {
		t.Errorf("after Ctrl-C: %v", s.cmd.ProcessState)
	}
}

func theTerminalIsRestoredAndNothingIsLeftBehind(t *testing.T, command string) {
	for name, c := range map[string]struct {
		end    func(*session)
		status int
	}{
		"halt":        {func(s *session) { s.press("halt\r") }, 0},
		"Ctrl-D":      {func(s *session) { s.press("\x04") }, 0},
		"Ctrl-\\":     {func(s *session) { s.press("\x1c") }, 130},
		"terminated":  {func(s *session) { s.cmd.Process.Signal(syscall.SIGTERM) }, 130},
		"QEMU killed": {func(s *session) { s.signalQEMU(syscall.SIGKILL) }, 4},
		"killed":      {func(s *session) { s.cmd.Process.Kill() }, -1},
	} {
		s := startAtTerminal(t, command, "boot")
		s.await(prompt).says("up\r$").neverSays("slow")
		if s.restored() || s.qemu() == 0 {
			t.Fatalf("%s: the terminal is not raw, or QEMU cannot be seen", name)
		}
		c.end(s)
		s.cmd.Wait()
		start := time.Now()
		for c.status < 0 && s.qemu() != 0 && time.Since(start) < patience {
			time.Sleep(10 * time.Millisecond) // QEMU notices the hang-up by itself
		}
		litter, _ := os.ReadDir(s.scratch)
		leftBehind := s.qemu() != 0 || len(litter) > 0
		leftRaw := c.status >= 0 && !s.restored()
		if s.cmd.ProcessState.ExitCode() != c.status || leftBehind || leftRaw {
			t.Errorf("%s: %v (want %d), QEMU %d, files %v, terminal restored: %v", name, s.cmd.ProcessState, c.status, s.qemu(), litter, s.restored())
		}
	}
}

// A host that does not run QEMU at all, for longer than the watchdog's patience, is as slow as
// hosts get.
func TestAFrozenHostRaisesNoAlarm(t *testing.T) {
	t.Parallel()
	s := atTerminal(t, "boot", "-cpus", "4")
	s.await(prompt)
	s.press("race -lock ticket -rounds 50000000\r")
	s.await("\n")
	time.Sleep(300 * time.Millisecond)
	s.signalQEMU(syscall.SIGSTOP)
	time.Sleep(1200 * time.Millisecond)
	s.signalQEMU(syscall.SIGCONT)
	time.Sleep(200 * time.Millisecond)
	s.interrupt().says(`\^C`).neverSays("stuck")
	s.press("halt\r")
	s.cmd.Wait()
}

func TestMakeExplainsAnOldGo(t *testing.T) {
	t.Parallel()
	for version, status := range map[string]abi.Status{"go1.9.7": abi.Usage, "go1.22.1": abi.Usage, "go1.26.0": abi.OK, "go1.100rc1": abi.OK} {
		fake := tempFile(t, "go", []byte("#!/bin/sh\necho go version "+version+" linux/amd64\n"))
		cmd := exec.Command("make", "-C", root, "go-version")
		cmd.Env = append(cmd.Environ(), "PATH="+filepath.Dir(fake)+":"+os.Getenv("PATH"))
		if o := finish(t, cmd).exits(status); status != abi.OK {
			o.says(`^Go 1\.\d+ is too old: Turnstile needs Go 1.26 or newer`)
		}
	}
}

func TestTheFirstBootBuildsPartOfTheCommandWhichThenBuildsTheRest(t *testing.T) {
	t.Parallel()
	clone := t.TempDir()
	entries, err := os.ReadDir(root)
	if err != nil {
		t.Fatal(err)
	}
	for _, entry := range entries {
		if !slices.Contains([]string{"bin", "dist", ".git"}, entry.Name()) {
			finish(t, exec.Command("cp", "-R", "--", filepath.Join(root, entry.Name()), clone)).exits(abi.OK)
		}
	}
	hasChecker := func() bool {
		binary, err := os.ReadFile(filepath.Join(clone, "bin", "turnstile"))
		return err == nil && bytes.Contains(binary, []byte("turnstile/check/search"))
	}
	boot := func() {
		finish(t, exec.Command("make", "-s", "-C", clone, "qemu")).exits(abi.OK).says(`^turnstile> `)
	}
	boot()
	if hasChecker() {
		t.Error("the first boot waited for the checker to compile")
	}
	finish(t, exec.Command(filepath.Join(clone, "bin", "turnstile"), "check", "tas")).exits(abi.OK).says(`^tas: ok `)
	boot()
	if !hasChecker() {
		t.Error("a later boot took the checker out again")
	}
}
