package source

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func TestTheFilesThatCountAreThoseThatTheGoCommandLists(t *testing.T) {
	heads := map[string]string{
		"plain.go": "", "_old.go": "", ".#plain.go": "", "plain_test.go": "", "plain.go.orig": "",
		"a_linux.go": "", "a_windows.go": "", "a_amd64.go": "", "a_arm64.go": "", "windows.go": "",
		"ignored.go": "//go:build ignore", "ours.go": "//go:build linux && amd64", "c.go": "//go:build cgo",
	}
	dir := t.TempDir()
	write := func(name, text string) {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	write("go.mod", "module p\n")
	var got []string
	for name, head := range heads {
		text := head + "\n\npackage p\n"
		write(name, text)
		if IsCompiled("p/"+name, []byte(text)) {
			got = append(got, name)
		}
	}
	slices.Sort(got)

	list := exec.Command("go", "list", "-f", `{{join .GoFiles " "}}`)
	list.Dir = dir
	list.Env = append(os.Environ(), "GOOS=linux", "GOARCH=amd64", "CGO_ENABLED=0", "GOWORK=off", "GOFLAGS=")
	listed, err := list.Output()
	if err != nil {
		t.Fatal(err)
	}
	if want := strings.Fields(string(listed)); !slices.Equal(got, want) {
		t.Errorf("got %v, and the go command lists %v", got, want)
	}
}
