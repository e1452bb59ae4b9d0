package build

import (
	"bytes"
	"encoding/json"
	"errors"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"turnstile/internal/source"
)

// Source is a checkout, perhaps with some files replaced or added.
type Source struct {
	Root    string
	Overlay map[string][]byte // by slash-separated path from Root
}

// files returns the text of the Go and assembly files under the given folders, other than tests.
func (s Source) files(folders []string) (map[string][]byte, error) {
	files, err := s.savedFiles(folders)
	for name, saved := range files {
		files[name] = source.Decode(saved)
	}
	return files, err
}

// savedFiles is like files, but leaves the bytes as the editor saved them.
func (s Source) savedFiles(folders []string) (map[string][]byte, error) {
	files := map[string][]byte{}
	root := os.DirFS(s.Root)
	for _, folder := range folders {
		err := fs.WalkDir(root, folder, func(name string, _ fs.DirEntry, err error) error {
			if err == nil && mayBeCompiled(name) {
				files[name], err = fs.ReadFile(root, name)
			}
			return err
		})
		if err != nil {
			return nil, err
		}
	}
	for name, text := range s.Overlay {
		top, _, _ := strings.Cut(name, "/")
		if slices.Contains(folders, top) && mayBeCompiled(name) {
			files[name] = text
		}
	}
	return files, nil
}

// mayBeCompiled goes by the path alone.
func mayBeCompiled(name string) bool {
	isCode := slices.Contains([]string{".go", ".s", ".h"}, path.Ext(name))
	isHidden := slices.ContainsFunc(strings.Split(name, "/"), source.IsHidden)
	return isCode && !isHidden && !source.IsTest(name)
}

// replacements is what the compiler must read in place of the disk: the overlay, and the text of
// each file that was not saved as plain UTF-8.
func (s Source) replacements() (map[string][]byte, error) {
	files, err := s.savedFiles(source.ImageFolders())
	if err != nil {
		return nil, err
	}
	replacements := map[string][]byte{}
	maps.Copy(replacements, s.Overlay)
	for name, saved := range files {
		text := source.Decode(saved)
		if !bytes.Equal(text, saved) {
			replacements[name] = text
		}
	}
	return replacements, nil
}

// writeOverlay puts the replacements under scratch, and returns the file for go build's -overlay.
func (s Source) writeOverlay(scratch string) (string, error) {
	replacements, err := s.replacements()
	if err != nil {
		return "", err
	}
	places := map[string]string{}
	for name, text := range replacements {
		place := filepath.Join(scratch, "overlay", name)
		if err := os.MkdirAll(filepath.Dir(place), 0o777); err != nil {
			return "", err
		}
		if err := os.WriteFile(place, text, 0o666); err != nil {
			return "", err
		}
		places[filepath.FromSlash(name)] = place
	}
	data, err := json.Marshal(struct{ Replace map[string]string }{places})
	index := filepath.Join(scratch, "overlay.json")
	return index, errors.Join(err, os.WriteFile(index, data, 0o666))
}

// replacedPaths matches the part of a replacement's path that leads up to the file's own name.
func replacedPaths(scratch string) *regexp.Regexp {
	return regexp.MustCompile(`\S*` + regexp.QuoteMeta(filepath.Base(scratch)) + `/overlay/`)
}
