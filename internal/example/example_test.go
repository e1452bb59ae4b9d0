package example

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"
)

func TestAFileThatGoLeavesOutTakesNoName(t *testing.T) {
	const registers = `package main; func init() { register("tailor", "", nil) }`
	checkout := fstest.MapFS{
		"userprog/_shop.go":         {Data: []byte(registers)},
		"userprog/_old/shop.go":     {Data: []byte(registers)},
		"userprog/testdata/shop.go": {Data: []byte(registers)},
		"userprog/shop_windows.go":  {Data: []byte(registers)},
		"userprog/shop.go":          {Data: []byte("//go:build ignore\n\n" + registers)},
	}
	if err := checkProgramFree(checkout, planProgram("tailor")); err != nil {
		t.Error(err)
	}
}

func TestBadAndTakenNamesAreRefusedAndNothingIsWritten(t *testing.T) {
	root := t.TempDir()
	for _, folder := range []string{"userprog", "sync"} {
		if err := os.CopyFS(filepath.Join(root, folder), os.DirFS(filepath.Join("../..", folder))); err != nil {
			t.Fatal(err)
		}
	}
	elsewhere := `package main; func init() { register("tailor", "", nil) }`
	if err := os.WriteFile(filepath.Join(root, "userprog/shop.go"), []byte(elsewhere), 0o666); err != nil {
		t.Fatal(err)
	}
	before, _ := filepath.Glob(filepath.Join(root, "*/*"))
	program := Kinds[0]
	lock := Kinds[1]
	problem := Kinds[2]
	for _, c := range []struct {
		kind       Kind
		name, want string
	}{
		{program, "", "cannot be a name"},
		{program, "../up", "cannot be a name"},
		{program, "Hello", "cannot be a name"},
		{program, "hello.go", "cannot be a name"},
		{program, "2pc", "cannot be a name"},
		{program, strings.Repeat("a", 25), "the limit is 24"},
		{program, "x_test", "would leave it out"},
		{program, "x_windows", "would leave it out"},
		{lock, "x_amd64", "would leave it out"},
		{program, "deadlock", "userprog/deadlock.go exists already"},
		{program, "tailor", "there is a program called tailor"},
		{program, "barrier", "there is a program called barrier"},
		{problem, "tailor", "there is a program called tailor"},
		{problem, "barrier", "userprog/problems/barrier exists already"},
		{problem, "buffer", "the checker's targets"},
		{problem, "go-to", "means something else to Go"},
		{problem, "internal", "means something else to Go"},
		{program, "halt", "a word of the prompt's"},
		{program, "buffer", "the checker's targets"},
		{program, "report", "userprog/main.go has that name"},
		{program, "run-heat", "runHeat in Go, and userprog/race.go has"},
		{program, "slices", "has that name"},
		{program, "select", "Go itself"},
		{program, "max", "Go itself"},
		{program, "init", "Go itself"},
		{lock, "tas", "sync/tas.go exists already"},
		{lock, "sem", "there is a lock called sem"},
		{lock, "none", "there is a lock called none"},
		{lock, "peterson-nofence", "there is a lock called"},
		{lock, "spin", "SpinLock in Go, and sync/spinlock.go has"},
	} {
		if _, err := c.kind.Write(root, c.name, []string{"buffer"}); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("new %s %s gave %v, want %q", c.kind.Name, c.name, err, c.want)
		}
	}
	if after, _ := filepath.Glob(filepath.Join(root, "*/*")); len(after) != len(before) {
		t.Errorf("there were %d files, and now there are %d", len(before), len(after))
	}
}
