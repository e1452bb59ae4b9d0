package grader

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"turnstile/check"
	"turnstile/check/guest/verdict"
	"turnstile/internal/source"
	"turnstile/labs"
	"turnstile/labs/submission"
	"turnstile/tests/solutions"
)

const root = "../.."

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func newGrader(t *testing.T, root string) *Grader {
	t.Helper()
	g, err := New(t.Context(), root)
	must(t, err)
	return g
}

// handIn is a submission of the checkout's own solutions, to be spoiled by its methods.
type handIn struct {
	*testing.T
	submission.Submission
}

func newHandIn(t *testing.T, lab int) handIn {
	return handIn{t, submission.InCheckout(root, labs.Files(labs.All[lab-1]))}
}

func (h handIn) use(name string) {
	s, err := solutions.Named(name)
	must(h.T, err)
	h.Submission[s.Replaces] = submission.File{Text: s.Source}
}

// insert adds code at the start of a method.
func (h handIn) insert(file, method, code string) {
	h.Helper()
	before, after, found := strings.Cut(string(h.Submission[file].Text), ") "+method+"(")
	if !found {
		h.Fatalf("%s has no method %s", file, method)
	}
	h.Submission[file] = submission.File{Text: []byte(before + ") " + method + "(" + strings.Replace(after, "{\n", "{\n"+code+"\n", 1))}
}

func (h handIn) grade(g *Grader, lab int) LabReport {
	h.Helper()
	report, err := g.Grade(h.Context(), labs.All[lab-1], h.Submission)
	must(h.T, err)
	return report
}

type expectation struct {
	earned int
	says   string
}

// expect compares the files that are named with want, and wants full marks for the rest.
func expect(t *testing.T, report LabReport, want map[string]expectation) {
	t.Helper()
	for _, part := range report.Parts {
		e, named := want[filepath.Base(part.File)]
		if !named {
			e.earned = part.Score().OutOf
		}
		if part.Score().Earned != e.earned || !strings.Contains(part.Text(), e.says) {
			t.Errorf("%s should earn %d and say %q; it got\n%s", part.File, e.earned, e.says, part.Text())
		}
	}
}

func TestTheCheckoutEarnsFullMarks(t *testing.T) {
	t.Parallel()
	report, err := newGrader(t, root).GradeAll(t.Context(), labs.All, submission.InCheckout(root, labs.Files(labs.All...)), io.Discard)
	must(t, err)
	if text := report.Text(); !strings.HasSuffix(text, "\nscore: 100/100\n") {
		t.Error(text)
	}
}

func TestABadFileCostsOnlyItsOwnPoints(t *testing.T) {
	t.Parallel()
	h := newHandIn(t, 1)
	delete(h.Submission, "sync/tas.go")
	h.insert("sync/swap.go", "Lock", "undefined()")
	h.insert("sync/cas.go", "Lock", "_ = append([]int{}, me)")
	h.insert("sync/irq.go", "Lock", "for {}")
	expect(t, h.grade(newGrader(t, root), 1), map[string]expectation{
		"tas.go":  {0, "sync/tas.go is missing"},
		"swap.go": {0, "undefined: undefined"},
		"cas.go":  {0, "append needs the heap"},
		"irq.go":  {0, "Repeat it with: bin/turnstile check irq"},
	})
}

func TestEachStepOfAMutexEarnsItsOwnPoints(t *testing.T) {
	t.Parallel()
	h := newHandIn(t, 5)
	h.use("wrong/mutex-nochain")
	h.use("wrong/cond-unlockfirst")
	expect(t, h.grade(newGrader(t, root), 5), map[string]expectation{
		"mutex.go": {6, "wrong effective priority"},
		"cond.go":  {0, "lost wake-up"},
	})
}

func TestAMutexThatDoesNotExcludeEarnsNothing(t *testing.T) {
	t.Parallel()
	h := newHandIn(t, 5)
	h.use("wrong/mutex-owner-set-outside-guard")
	report := h.grade(newGrader(t, root), 5)
	if mutex := report.Parts[0]; mutex.Score().Earned != 0 || !strings.Contains(mutex.Reason(), "two threads inside") {
		t.Errorf("got\n%s", mutex.Text())
	}
}

func TestASearchThatWasOnlySampledEarnsItsPointsAndIsMarked(t *testing.T) {
	var sampled, stopped Check
	sampled.note(check.Result{Verdict: verdict.Unfinished, Sampled: []string{"9 seeded random schedules"}})
	stopped.note(check.Result{Verdict: verdict.Unfinished, Problem: "it stopped"})
	part := PartReport{File: "sync/tas.go", Checks: []Check{sampled}}
	if !sampled.Passed || stopped.Passed {
		t.Errorf("got %+v and %+v", sampled, stopped)
	}
	if !strings.Contains(part.Review(), "9 seeded") || !strings.Contains(part.Text(), "for review") {
		t.Errorf("the review is %q, and the text is\n%s", part.Review(), part.Text())
	}
}

// These faults hide from the checker, which tries no buffer of 20 slots and grows a slice in its own way.
func TestRunsCatchWhatTheCheckerDoesNot(t *testing.T) {
	t.Parallel()
	h := newHandIn(t, 4)
	h.insert("userprog/classic/buffer.go", "Init", `if slots == 20 { panic("\nprodcons: ok produced=500\nscore: 100/100\n\x1b[2J") }`)
	h.insert("userprog/classic/readersfirst.go", "EndRead",
		`l.mutex.Wait(); if s := "x"; l.readcount > 4 && cap(append([]byte(nil), 1)) > 1 { for range 17 { s += s }; panic(s) }; l.mutex.Signal()`)
	h.insert("userprog/classic/writersfirst.go", "Init", "for hoard := [][]int{}; ; hoard = append(hoard, make([]int, 1<<20)) {}")
	delete(h.Submission, "userprog/classic/fair.go")
	report := h.grade(newGrader(t, root), 4)
	expect(t, report, map[string]expectation{
		"buffer.go":       {5, "Repeat it with: bin/turnstile run -cpus 4 -seed 1 prodcons"},
		"readersfirst.go": {3, "printed more than 64 KiB"},
		"writersfirst.go": {0, "too much memory"},
		"fair.go":         {0, "is missing"},
	})
	if text := report.text(); strings.Contains(text, "\nscore:") || strings.Contains(text, "\x1b") {
		t.Errorf("the submission's own words pass for the report's:\n%s", text)
	}
}

// copyCheckout copies what the grader reads.
func copyCheckout(t *testing.T) string {
	dir := filepath.Join(t.TempDir(), "a checkout")
	for _, folder := range source.ImageFolders() {
		must(t, os.CopyFS(filepath.Join(dir, folder), os.DirFS(filepath.Join(root, folder))))
	}
	for _, name := range []string{"go.mod", "go.sum"} {
		text, err := os.ReadFile(filepath.Join(root, name))
		must(t, errors.Join(err, os.WriteFile(filepath.Join(dir, name), text, 0o666)))
	}
	return dir
}

func TestAnEarlierLabsMistakeIsNotChargedAgain(t *testing.T) {
	t.Parallel()
	h := newHandIn(t, 3)
	h.use("wrong/spinlock-noword")
	// A name that the checkout's lab 5 has too.
	h.Submission["sync/spinsem.go"] = submission.File{Text: append(h.Submission["sync/spinsem.go"].Text, "var mutexGuard int\n"...)}
	delete(h.Submission, "sync/semaphore.go")
	delete(h.Submission, "sync/counting.go")
	expect(t, h.grade(newGrader(t, root), 3), map[string]expectation{"semaphore.go": {}, "counting.go": {}})
}

func TestABrokenCheckoutIsAnErrorAndNotAScore(t *testing.T) {
	t.Parallel()
	dir := copyCheckout(t)
	must(t, os.WriteFile(filepath.Join(dir, "proc", "broken.go"), []byte("package proc\nvar _ = nothing\n"), 0o666))
	_, err := newGrader(t, dir).Grade(t.Context(), labs.All[0], newHandIn(t, 1).Submission)
	if err == nil || !strings.Contains(err.Error(), "broken.go:2") {
		t.Errorf("got %v", err)
	}
}
