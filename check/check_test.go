package check_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"turnstile/abi"
	"turnstile/check"
	"turnstile/check/guest/verdict"
	"turnstile/internal/source"
)

// These tests need no right solution. Those that do are in tests/solutions.

// withLock is a checker for a TASLock whose Lock, at line 6, has the given body.
func withLock(imports, body string) check.Checker {
	source := fmt.Sprintf(`package sync
import ("turnstile/arch/amd64"; %s)
type TASLock struct{ word amd64.Word }
func (l *TASLock) Unlock(me int) {}
func (l *TASLock) Lock(me int) {
%s
}`, imports, body)
	return check.Checker{Root: "..", Overlay: map[string][]byte{"sync/tas.go": []byte(source)}}
}

func runTAS(t *testing.T, c check.Checker) check.Result {
	t.Helper()
	results, err := c.Run(t.Context(), "tas")
	if err != nil {
		t.Fatal(err)
	}
	return results[0]
}

func TestUnrulyCodeGetsAVerdictAndALine(t *testing.T) {
	for name, c := range map[string]struct {
		imports, body string
		want          verdict.Kind
		status        abi.Status
		says          string
	}{
		"syntax error": {
			body:   "l.word.(",
			want:   verdict.BuildError,
			status: abi.Usage,
			says:   "sync/tas.go:7",
		},
		"type error": {
			body:   "l.word = 1",
			want:   verdict.BuildError,
			status: abi.Usage,
			says:   "sync/tas.go:6",
		},
		"the host": {
			imports: `"os"`,
			body:    "os.Exit(0)",
			want:    verdict.BuildError,
			status:  abi.Usage,
			says:    `cannot import "os"`,
		},
		"the simulation": {
			imports: `"turnstile/check/guest/sim"`,
			body:    "sim.Step()",
			want:    verdict.BuildError,
			status:  abi.Usage,
			says:    "cannot import",
		},
		"huge file": {
			body:   strings.Repeat("\n", 1<<16),
			want:   verdict.BuildError,
			status: abi.Usage,
			says:   "larger than",
		},
		"goroutine": {
			body:   "go l.Unlock(0)",
			want:   verdict.Unsupported,
			status: abi.Usage,
			says:   "a go statement at sync/tas.go:6",
		},
		"no body": {
			body:   "Step() }\nfunc Step()\nfunc _() {",
			want:   verdict.Unsupported,
			status: abi.Usage,
			says:   "has no body",
		},
		"empty loop": {
			body:   "for {}",
			want:   verdict.EndlessLoop,
			status: abi.Broken,
			says:   "sync/tas.go:",
		},
		"loop in init": {
			body:   "}\nfunc init() { for { amd64.Pause() }",
			want:   verdict.EndlessLoop,
			status: abi.Broken,
			says:   "sync/tas.go:7",
		},
		"spin, no Pause": {
			body:   "for l.word.Load() != 7 {}",
			want:   verdict.EndlessSpin,
			status: abi.Broken,
			says:   "sync/tas.go:6",
		},
		"endless count": {
			body:   "for { l.word.FetchAndAdd(2) }",
			want:   verdict.EndlessSpin,
			status: abi.Broken,
			says:   "sync/tas.go:6",
		},
		"huge slice": {
			body:   "_ = make([]int, 1<<40+me)",
			want:   verdict.OutOfMemory,
			status: abi.Broken,
			says:   "sync/tas.go:6",
		},
		"leak": {
			body:   "var s []*int\nfor { s = append(s, new(int)) }",
			want:   verdict.OutOfMemory,
			status: abi.Broken,
			says:   "sync/tas.go:7",
		},
		"huge string": {
			body:   `for s := "x"; ; s += s {}`,
			want:   verdict.OutOfMemory,
			status: abi.Broken,
			says:   "sync/tas.go:6",
		},
		"panic": {
			body:   `panic("ok\ntas: ok")`,
			want:   verdict.Panic,
			status: abi.Broken,
			says:   `sync/tas.go:6: "ok\ntas: ok"`,
		},
		"recover": {
			body:   "defer func() { recover() }()\nprintln(1)\npanic(1)",
			want:   verdict.Panic,
			status: abi.Broken,
			says:   "sync/tas.go:8",
		},
		"unwritten": {
			imports: `"turnstile/sched"`,
			body:    `sched.Unwritten("TASLock.Lock", 1)`,
			want:    verdict.Unwritten,
			status:  abi.Broken,
			says:    "TASLock.Lock is not written yet (lab 1)",
		},
		"forged lines": {
			body:   "//line check/guest/sim/sim.go:1\npanic(1)",
			want:   verdict.BuildError,
			status: abi.Usage,
			says:   "line directive",
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			r := runTAS(t, withLock(c.imports, c.body))
			if r.Verdict != c.want || r.Status() != c.status || !strings.Contains(r.Report(), c.says) {
				t.Errorf("want %q, status %d and the words %q; got status %d and\n%s", c.want, c.status, c.says, r.Status(), r.Report())
			}
		})
	}
}

const tellsOnly = "l.word.Store(uint32(me) + 1)\nl.word.Load()"

func TestTheReportIsATableAndASentence(t *testing.T) {
	const want = `tas: BROKEN memory=tso: two threads inside
  Contract: one thread inside at a time; waiters spin, and one of them gets in.
  Scenario: 2 threads, 1 round each.

  line     | A                              | B                              | not yet in memory
           | calls Lock, me = 0             |                                |
  tas.go:6 | store lock.word = 1            |                                | A: lock.word=1
  tas.go:7 | load lock.word: 1 (own buffer) |                                | A: lock.word=1
           | ENTERS                         |                                | A: lock.word=1
           |                                | calls Lock, me = 1             | A: lock.word=1
  tas.go:6 |                                | store lock.word = 2            | A: lock.word=1; B: lock.word=2
  tas.go:7 |                                | load lock.word: 2 (own buffer) | A: lock.word=1; B: lock.word=2
           |                                | ENTERS                         | A: lock.word=1; B: lock.word=2

  B enters while A is still inside.
`
	for workers := 1; workers <= 4; workers++ {
		c := withLock("", tellsOnly)
		c.Workers = workers
		if got := runTAS(t, c).Report(); got != want {
			t.Errorf("with %d workers the report is\n%s\nwant\n%s", workers, got, want)
		}
	}
}

func TestASearchCutShortIsNoPass(t *testing.T) {
	c := withLock("", "for l.word.TestAndSet() { amd64.Pause() }")
	c.Overlay["sync/tas.go"] = bytes.Replace(c.Overlay["sync/tas.go"], []byte("{}"), []byte("{ l.word.Store(0) }"), 1)
	c.States = 2
	r := runTAS(t, c)
	if r.Passed() || check.Status([]check.Result{r}) != abi.OutOfTime || r.Command() != "turnstile check -states 2 tas" {
		t.Errorf("status %d, command %q, report\n%s", r.Status(), r.Command(), r.Report())
	}
}

func TestCancellingIsAnErrorAndNoVerdict(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if results, err := withLock("", "").Run(ctx, "tas"); !errors.Is(err, context.Canceled) || results != nil {
		t.Errorf("got %v, %v", results, err)
	}
}

func TestTheScheduleCanBeATimeline(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a schedule.json")
	if err := runTAS(t, withLock("", tellsOnly)).Trace().WriteFile(path, nil); err != nil {
		t.Fatal(err)
	}
	if content, _ := os.ReadFile(path); !strings.Contains(string(content), "store lock.word = 2") {
		t.Errorf("the timeline lacks B's store:\n%s", content)
	}
}

func TestSelect(t *testing.T) {
	all, _ := check.Select()
	for _, target := range all {
		if _, err := os.Stat(filepath.Join("..", target.File)); err != nil || target.Wrong {
			t.Errorf("%s should not be among all: %v", target.Name, err)
		}
	}
	if some, _ := check.Select("tas", "sync/tas.go", "lifo.go"); len(some) != 2 {
		t.Errorf("got %v; want tas and lifo", some)
	}
	if _, err := check.Select("sem"); err == nil || !strings.Contains(err.Error(), "semaphore") {
		t.Errorf("got %v; want a list of the targets", err)
	}
}

const unfair = `package sync
import "turnstile/arch/amd64"
type Mine struct{ word amd64.Word }
func (l *Mine) Lock(me int) { for l.word.TestAndSet() { amd64.Pause() } }
func (l *Mine) Unlock(me int) { l.word.Store(0) }`

func TestAnotherFileIsCheckedWhateverItsName(t *testing.T) {
	for _, name := range []string{"_mine.go", ".mine.go", "mine_test.go", "mine_windows.go", "mine.txt", "tas.go"} {
		c := check.Checker{Root: "..", As: &check.OtherFile{Path: name, Text: []byte(unfair)}}
		if r := runTAS(t, c); !r.Passed() {
			t.Errorf("%s:\n%s", name, r.Report())
		}
	}
}

func TestAnotherFileIsHeldToATargetsContract(t *testing.T) {
	for target, says := range map[string]string{
		"tas": "tas: ok", "ticket": "mine.go:4 | ", "semaphore": "sync/mine.go:4: Mine must have the method Init(value int)",
	} {
		c := check.Checker{Root: "..", As: &check.OtherFile{Path: "elsewhere/mine.go", Text: []byte(unfair)}}
		results, err := c.Run(t.Context(), target)
		if err != nil || !strings.Contains(results[0].Report(), says) {
			t.Fatalf("as %s, want %q; got %v %v", target, says, results, err)
		}
		if want := "turnstile check -as " + target + " elsewhere/mine.go"; results[0].Command() != want {
			t.Errorf("the command is %q; want %q", results[0].Command(), want)
		}
	}
}

func TestThreadsAndRoundsGiveOneScenario(t *testing.T) {
	c := withLock("", tellsOnly)
	c.Threads, c.Rounds = 3, 4
	if r := runTAS(t, c); r.Scenario != "3 threads, 4 rounds each" || r.Command() != "turnstile check -threads 3 -rounds 4 tas" {
		t.Errorf("got %q and %q", r.Scenario, r.Command())
	}
	if _, err := c.Run(t.Context(), "peterson"); err == nil || !strings.Contains(err.Error(), "from 1 to 2 threads") {
		t.Errorf("got %v", err)
	}
}

func TestAMissingNameIsReportedAtTheStudentsLine(t *testing.T) {
	for change, says := range map[[2]string]string{
		{") Lock(", ") Acquire("}:            "sync/tas.go:5: TASLock must have the method Lock(me int)",
		{") Lock(", ") lock("}:               "sync/tas.go:5: TASLock must have the method Lock(me int)",
		{"Unlock(me int)", "Unlock()"}:       "sync/tas.go:4: TASLock must have the method Unlock(me int)",
		{"TASLock", "Tas"}:                   "sync/tas.go:3: this file must declare the type TASLock",
		{"package sync\n", "package main\n"}: "sync/tas.go:1",
	} {
		c := withLock("", tellsOnly)
		c.Overlay["sync/tas.go"] = bytes.ReplaceAll(c.Overlay["sync/tas.go"], []byte(change[0]), []byte(change[1]))
		if r := runTAS(t, c); r.Verdict != verdict.BuildError || !strings.Contains(r.Report(), says) {
			t.Errorf("after %q, want %q; got\n%s", change, says, r.Report())
		}
	}
}

// withUsualCourse copies the checkout, but not an instructor's course file.
func withUsualCourse(t *testing.T) (root string) {
	root = t.TempDir()
	err := os.WriteFile(filepath.Join(root, "go.mod"), []byte("module turnstile\n\ngo 1.26.0\n"), 0o666)
	for _, folder := range source.ImageFolders() {
		err = errors.Join(err, os.CopyFS(filepath.Join(root, folder), os.DirFS(filepath.Join("..", folder))))
	}
	if err != nil {
		t.Fatal(err)
	}
	return root
}

func TestTheBuildAndTheGraderAreHeardFromFirst(t *testing.T) {
	root := withUsualCourse(t)
	for _, c := range []struct{ imports, body, says string }{
		{"", "println(me)", "sync/tas.go:6: println needs the Go runtime"},
		{"", "_ = append([]int(nil), me)", "sync/tas.go:6: append needs the heap"},
		{"", "last = &me }\nvar last *int\nfunc _() {", "puts a variable on the heap"},
		{`"turnstile/kernel/console"`, `console.Printf("x")`, "The grader will refuse this file: sync/tas.go:2"},
	} {
		checker := withLock(c.imports, c.body)
		checker.Root = root
		checker.Preview = true
		if r := runTAS(t, checker); !strings.Contains(r.Report(), c.says) {
			t.Errorf("want %q; got\n%s", c.says, r.Report())
		}
	}
}
