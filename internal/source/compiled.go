package source

import (
	"bytes"
	"go/build"
	"io"
	"io/fs"
	"path"
	"strings"
)

// Which files the go command takes, and which it passes over. Paths are slash-separated.

// IsHidden reports whether the go command never looks at a file or a folder, going by the last
// element of its path.
func IsHidden(name string) bool {
	base := path.Base(name)
	return strings.HasPrefix(base, ".") || strings.HasPrefix(base, "_") || base == "testdata"
}

// IsTest reports whether only go test takes a file.
func IsTest(name string) bool { return strings.HasSuffix(name, "_test.go") }

// IsGo reports whether a file is a package's Go source, for some system or other.
func IsGo(name string) bool { return path.Ext(name) == ".go" && !IsHidden(name) && !IsTest(name) }

// GoFiles lists the paths in one folder for which IsGo holds. A folder that is missing has none.
func GoFiles(tree fs.FS, folder string) (files []string) {
	entries, _ := fs.ReadDir(tree, folder)
	for _, entry := range entries {
		if IsGo(entry.Name()) {
			files = append(files, path.Join(folder, entry.Name()))
		}
	}
	return files
}

// IsCompiled reports whether the image's build takes a Go file, by its name and its go:build line.
func IsCompiled(name string, text []byte) bool { return IsCompiledFor("amd64", name, text) }

// IsCompiledFor is IsCompiled for another processor.
func IsCompiledFor(arch, name string, text []byte) bool {
	context := build.Default
	context.GOOS = "linux"
	context.GOARCH = arch
	context.CgoEnabled = false
	return isTaken(context, name, text)
}

// IsAlwaysCompiled reports whether a Go file's name leaves it in the build for every system.
func IsAlwaysCompiled(name string) bool {
	var nowhere build.Context // no file for one system or one processor matches it
	return isTaken(nowhere, name, []byte("package p"))
}

func isTaken(context build.Context, name string, text []byte) bool {
	if !IsGo(name) {
		return false
	}
	context.OpenFile = func(string) (io.ReadCloser, error) { return io.NopCloser(bytes.NewReader(text)), nil }
	matches, err := context.MatchFile(path.Split(name))
	return matches || err != nil // whoever parses the file explains an error better
}
