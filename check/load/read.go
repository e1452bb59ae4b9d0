package load

import (
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"strings"
	"sync"

	"turnstile/check/guest"
	"turnstile/check/internal/library"
	"turnstile/internal/source"
)

// simulated says which folder of check/guest stands in for a package.
var simulated = map[string]string{
	module + "arch/amd64":     "amd64",
	module + "sched":          "sched",
	module + "kernel/console": "console",
	module + "userprog/sys":   "sys",
	"fmt":                     "fmt",
	"errors":                  "internal/errors",
	"flag":                    "internal/flag",
	"io":                      "internal/io",
	"iter":                    "internal/iter",
	"os":                      "internal/os",
	"sort":                    "internal/sort",
	"strconv":                 "internal/strconv",
	"strings":                 "internal/strings",
	"sync/atomic":             "internal/atomic",
	"time":                    "internal/time",
	"unicode":                 "internal/unicode",
	"unicode/utf8":            "internal/utf8",
}

// IsSimulated reports whether something stands in for a package.
func IsSimulated(importPath string) bool { return simulated[importPath] != "" }

// isBuilt applies file-name suffixes and go:build lines as the kernel's build would.
func isBuilt(importPath, name string, text []byte) bool {
	if importPath == "math" {
		return source.IsCompiledFor("mips64le", name, text) // as wide as amd64, and math has no assembly for it
	}
	return source.IsCompiled(name, text)
}

// read returns a package's Go files by name.
func (l *loader) read(importPath string) (map[string][]byte, error) {
	folder := strings.TrimPrefix(importPath, module)
	if standIn, ok := simulated[importPath]; ok {
		folder = GuestFolder + standIn
	} else if IsStandard(importPath) {
		root, err := goRoot()
		if err != nil {
			return nil, err
		}
		return readFolder(os.DirFS(filepath.Join(root, "src")), importPath, "")
	}
	inGuest, isGuest := strings.CutPrefix(folder, GuestFolder)
	if !isGuest || folder == GeneratedFolder {
		return l.Folder(folder)
	}
	sources, err := readFolder(guest.Files, inGuest, GuestFolder)
	if declarations := library.Declarations(importPath); declarations != nil {
		sources[folder+"/host.go"] = declarations
	}
	if err == nil && importPath == module+"sched" {
		sources[QueueFile], err = l.Read(QueueFile)
	}
	return sources, err
}

// Read returns one file, by its slash-separated path from the root.
func (s Source) Read(name string) ([]byte, error) {
	if text, replaced := s.Overlay[name]; replaced {
		return text, nil
	}
	return source.Read(filepath.Join(s.Root, name))
}

// Folder returns the Go files of one folder of the checkout, by their paths from the root.
func (s Source) Folder(folder string) (map[string][]byte, error) {
	sources := map[string][]byte{}
	if s.Root != "" {
		var err error
		if sources, err = readFolder(os.DirFS(s.Root), folder, ""); err != nil {
			return nil, err
		}
	}
	for name, text := range s.Overlay {
		if path.Dir(name) == folder && source.IsGo(name) {
			sources[name] = text
		}
	}
	if len(sources) == 0 {
		return nil, fmt.Errorf("there are no Go files in %s", filepath.Join(s.Root, folder))
	}
	return sources, nil
}

func readFolder(files fs.FS, folder, prefix string) (map[string][]byte, error) {
	sources := map[string][]byte{}
	for _, name := range source.GoFiles(files, folder) {
		text, err := source.ReadFS(files, name)
		if err != nil {
			return sources, err
		}
		sources[prefix+name] = text
	}
	return sources, nil
}

var goRoot = sync.OnceValues(func() (string, error) {
	out, err := exec.Command("go", "env", "GOROOT").Output()
	if err != nil {
		return "", fmt.Errorf("finding Go's library with go env GOROOT: %w", err)
	}
	return strings.TrimSpace(string(out)), nil
})
