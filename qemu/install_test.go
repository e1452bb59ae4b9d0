package qemu

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

func script(t *testing.T, dir, name, body string) {
	t.Helper()
	if err := os.WriteFile(filepath.Join(dir, name), []byte("#!/bin/sh\n"+body+"\n"), 0o777); err != nil {
		t.Fatal(err)
	}
}

func TestEnsure(t *testing.T) {
	copyCommand, err := exec.LookPath("cp")
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		manager   string
		user      User
		version   string // that the manager installs
		ran, fail string
	}{
		{
			manager: "apt-get",
			user:    User{IsRoot: true},
			version: "7.2.0",
			ran:     "\napt-get update\napt-get install -y",
		},
		{
			manager: "dnf",
			user:    User{AtTerminal: true},
			version: "10.1.0",
			ran:     "\nsudo\ndnf install -y",
		},
		{
			manager: "pacman",
			version: "9.0.0",
			fail:    "\n  sudo pacman -S --needed --noconfirm qemu-system-x86",
		},
		{
			manager: "brew",
			version: "9.0.0",
			ran:     "\nbrew install qemu",
		},
		{
			manager: "apt-get",
			user:    User{IsRoot: true},
			version: "4.2.1",
			ran:     "\napt-get install",
			fail:    "QEMU 4.2 is too old",
		},
		{
			manager: "unheard-of",
			user:    User{IsRoot: true},
			version: "9.0.0",
			fail:    "no apt-get, dnf, pacman or brew",
		},
	} {
		dir := t.TempDir()
		t.Setenv("PATH", dir)
		script(t, dir, "package", "echo QEMU emulator version "+c.version)
		script(t, dir, "sudo", `echo sudo; "$@"`)
		script(t, dir, c.manager, `echo `+c.manager+` "$@"; `+copyCommand+` "$PATH/package" "$PATH/`+program+`"`)
		var log strings.Builder
		err := Ensure(t.Context(), c.user, &log)
		rightError := (err == nil) == (c.fail == "") && (err == nil || strings.Contains(err.Error(), c.fail))
		rightLog := (log.Len() == 0) == (c.ran == "") && strings.Contains(log.String(), c.ran)
		if !rightError || !rightLog {
			t.Errorf("%+v\nerror: %v\nlog: %s", c, err, &log)
		}
	}
}

func TestStartingAsOnMacOS(t *testing.T) {
	dir := t.TempDir()
	script(t, dir, "qemu", `echo "$@"`)
	p := &process{ended: make(chan struct{})}
	if err := p.startDirectly(filepath.Join(dir, "qemu"), "image", nil); err != nil {
		t.Fatal(err)
	}
	<-p.ended
	p.stop()
	if !strings.Contains(p.said.String(), "-kernel image") {
		t.Errorf("it said %q", &p.said)
	}
}

func TestShellWordsStayWords(t *testing.T) {
	words := []string{"a b", "it's", "$(id)", "", "*", "-x=1"}
	output, err := exec.Command("sh", "-c", "printf '%s|' "+ShellWords(words)).Output()
	if want := strings.Join(words, "|") + "|"; err != nil || string(output) != want {
		t.Errorf("got %q (%v), want %q", output, err, want)
	}
}
