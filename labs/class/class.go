// Package class grades a folder of submissions into a spreadsheet and a report for each.
//
// Every submission is graded by a process of its own, so one that brings the grader down
// cannot stop the others.
package class

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"turnstile/labs"
	"turnstile/labs/grader"
	"turnstile/labs/submission"
)

// Class says what to grade, and where the results go.
type Class struct {
	Root     string // the instructor's checkout
	Command  string // the turnstile binary
	Labs     []labs.Lab
	Folder   string // holds a folder or an archive for each student
	CSV      string
	Jobs     int // how many submissions are graded at once
	Progress io.Writer
}

// Row is one submission's result.
type Row struct {
	Name    string
	Report  grader.Report
	Failure string // if not empty, why there is no Report

	location string
	finished bool
}

// Full reports whether the submission earned full marks.
func (r Row) Full() bool { return r.Failure == "" && r.Report.Score().Full() }

// Reports is the folder that gets each submission's full report.
func (c Class) Reports() string { return c.csvStem() + "-reports" }

func (c Class) partialCSV() string { return c.csvStem() + "-partial.csv" }

func (c Class) csvStem() string { return strings.TrimSuffix(c.CSV, filepath.Ext(c.CSV)) }

// Grade grades every submission. If it is cut short, the rows so far go to a file beside the CSV,
// and an earlier CSV is left alone.
func (c Class) Grade(ctx context.Context) ([]Row, error) {
	rows, err := c.list()
	if err != nil {
		return nil, err
	}
	if err := c.prepare(ctx); err != nil {
		return nil, err
	}
	jobs, jobsCtx := errgroup.WithContext(ctx)
	jobs.SetLimit(c.Jobs)
	var mutex sync.Mutex // guards done and c.Progress
	done := 0
	for i := range rows {
		jobs.Go(func() error {
			name := grader.Printable(rows[i].Name)
			defer time.AfterFunc(time.Minute, func() {
				mutex.Lock()
				defer mutex.Unlock()
				fmt.Fprintf(c.Progress, "%s has taken a minute so far; the limit is %v\n", name, maxTime)
			}).Stop()
			if err := c.gradeRow(jobsCtx, &rows[i]); err != nil {
				return err
			}
			mutex.Lock()
			defer mutex.Unlock()
			done++
			fmt.Fprintf(c.Progress, "[%d/%d] %s: %s\n", done, len(rows), name, rows[i].summary())
			return nil
		})
	}
	if err := jobs.Wait(); err != nil {
		finished := slices.DeleteFunc(rows, func(r Row) bool { return !r.finished })
		if writeErr := c.writeCSV(c.partialCSV(), finished); writeErr != nil {
			return nil, errors.Join(err, writeErr)
		}
		fmt.Fprintf(c.Progress, "Stopped early. The %d rows so far are in %s.\n", len(finished), c.partialCSV())
		return nil, err
	}
	return rows, c.writeCSV(c.CSV, rows)
}

func (r Row) summary() string {
	if r.Failure != "" {
		return "not graded: " + r.Failure
	}
	return r.Report.Score().String()
}

// list makes a row for each thing in the folder, in order of name.
func (c Class) list() (rows []Row, err error) {
	entries, err := os.ReadDir(c.Folder)
	if err != nil {
		return nil, err
	}
	uses := map[string]int{}
	for _, entry := range entries {
		uses[strings.ToLower(submission.TrimArchive(entry.Name()))]++
	}
	for _, entry := range entries {
		name, location := entry.Name(), filepath.Join(c.Folder, entry.Name())
		if submission.IsLitter(name) || c.isOutput(location) {
			continue
		}
		if slices.ContainsFunc(labs.Parts(c.Labs), func(p labs.Part) bool { return name == filepath.Base(p.File) }) || name == "go.mod" {
			return nil, fmt.Errorf("%s holds %s itself, so it looks like one submission; grade that with -submission", c.Folder, name)
		}
		if short := submission.TrimArchive(name); uses[strings.ToLower(short)] == 1 {
			name = short
		}
		if location, err = filepath.Abs(location); err != nil {
			return nil, err
		}
		rows = append(rows, Row{Name: name, location: location})
	}
	if len(rows) == 0 {
		return nil, fmt.Errorf("%s holds no submissions; it should have a folder or an archive for each student", c.Folder)
	}
	return rows, nil
}

// isOutput keeps an earlier run's results from being taken for submissions.
func (c Class) isOutput(location string) bool {
	info, err := os.Stat(location)
	return err == nil && slices.ContainsFunc([]string{c.CSV, c.partialCSV(), c.Reports()}, func(output string) bool {
		other, err := os.Stat(output)
		return err == nil && os.SameFile(info, other)
	})
}

// prepare finds out now what would spoil every row later.
func (c Class) prepare(ctx context.Context) error {
	if info, err := os.Stat(c.CSV); err == nil && !info.Mode().IsRegular() {
		return fmt.Errorf("%s is not a plain file, so the grades cannot go there", c.CSV)
	}
	if err := os.MkdirAll(c.Reports(), 0o777); err != nil {
		return err
	}
	fmt.Fprintln(c.Progress, "Checking that the checkout's own solutions earn full marks.")
	report, err := c.gradeApart(ctx, "")
	if err != nil {
		return err
	}
	if !report.Score().Full() {
		return fmt.Errorf("the checkout's own solutions earn only %s, so students would lose points for its faults; "+
			"turnstile grade shows them", report.Score())
	}
	return nil
}

func (c Class) gradeRow(ctx context.Context, row *Row) error {
	report, err := c.gradeApart(ctx, row.location)
	if ctx.Err() != nil {
		return ctx.Err()
	}
	text := report.Text()
	if row.Report = report; err != nil {
		first, _, _ := strings.Cut(err.Error(), "\n")
		row.Failure, text = grader.Printable(first), "not graded: "+err.Error()+"\n"
	}
	row.finished = true
	heading := fmt.Sprintf("%s\nRepeat it with: bin/turnstile %s\n\n", grader.Printable(row.Name), grader.Printable(c.repeat(row.location)))
	return os.WriteFile(filepath.Join(c.Reports(), row.Name+".txt"), []byte(heading+text), 0o666)
}
