package labs

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
)

// RecordFile is where a starter tree says which labs were cut from it.
// The instructor's checkout has no such file.
const RecordFile = "labs/starter.json"

const recordVersion = 1

type record struct {
	Version int   `json:"version"`
	Labs    []int `json:"labs"`
}

// Record is the text of RecordFile for a tree that the given labs were cut from.
func Record(cut []Lab) ([]byte, error) {
	text, err := json.Marshal(record{recordVersion, Numbers(cut)})
	return append(text, '\n'), err
}

// Course is what a checkout is for.
type Course struct {
	IsStarter bool
	Labs      []Lab // those cut from a starter, or else all
}

// CourseOf looks at the checkout in root.
func CourseOf(root string) (Course, error) {
	text, err := os.ReadFile(filepath.Join(root, RecordFile))
	if errors.Is(err, fs.ErrNotExist) {
		return Course{Labs: All}, nil
	} else if err != nil {
		return Course{}, err
	}
	var r record
	switch err := json.Unmarshal(text, &r); {
	case err != nil:
		return Course{}, fmt.Errorf("%s is damaged (%w); copy it again from the starter", RecordFile, err)
	case r.Version != recordVersion:
		return Course{}, fmt.Errorf("%s has format %d, and this turnstile reads format %d", RecordFile, r.Version, recordVersion)
	case len(r.Labs) == 0 || len(numbered(r.Labs)) != len(r.Labs):
		return Course{}, fmt.Errorf("%s must list labs from 1 to %d, not %v", RecordFile, len(All), r.Labs)
	}
	return Course{true, numbered(r.Labs)}, nil
}

// NeedSolutions refuses a starter tree, for work that takes the instructor's checkout.
func NeedSolutions(root string) error {
	course, err := CourseOf(root)
	if err == nil && course.IsStarter {
		err = fmt.Errorf("this takes the instructor's checkout, and %s is a starter tree", root)
	}
	return err
}
