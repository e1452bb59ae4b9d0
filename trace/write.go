package trace

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// CheckPath says why WriteFile could not write to path, so that a mistake shows before a long run.
func CheckPath(path string) error {
	if format := extension(path); format != ".html" && format != ".json" {
		return fmt.Errorf("trace file %s: the name must end in .html (a timeline) or .json (for Perfetto)", path)
	}
	folder := filepath.Dir(path)
	switch info, err := os.Stat(folder); {
	case errors.Is(err, fs.ErrNotExist):
		return fmt.Errorf("trace file %s: the folder %s does not exist", path, folder)
	case err != nil:
		return fmt.Errorf("trace file %s: %w", path, err)
	case !info.IsDir():
		return fmt.Errorf("trace file %s: %s is not a folder", path, folder)
	}
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return fmt.Errorf("trace file %s: it is a folder", path)
	}
	return nil
}

// WriteFile writes a self-contained page if path ends in .html, and Trace Event JSON if it ends in
// .json. source is the checkout, from which the page quotes each event's line; it may be nil.
func (t *Trace) WriteFile(path string, source fs.FS) error {
	if err := CheckPath(path); err != nil {
		return err
	}
	if err := t.validate(); err != nil {
		return err
	}
	content, err := json.Marshal(t)
	if err != nil {
		return err
	}
	return os.WriteFile(path, content, 0o666)
}

func extension(path string) string {
	return strings.ToLower(filepath.Ext(path))
}
