// Package grader gives a submission its points, by the checker and by seeded runs in QEMU.
//
// Each lab is graded alone: its submitted files are laid over the checkout, whose own files
// serve for the labs that it builds on. Nothing is written to the checkout.
package grader

import (
	"context"
	"fmt"
	"io"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"

	"turnstile/abi"
	"turnstile/check"
	"turnstile/check/guest/verdict"
	"turnstile/check/machine"
	"turnstile/image"
	"turnstile/labs"
	"turnstile/labs/rules"
	"turnstile/labs/submission"
)

// Grader grades against one checkout, one lab at a time.
type Grader struct {
	// Workers is how many searches or machines run at once. It never changes a score.
	Workers int
	// Progress, if not nil, hears from a lab that takes long.
	Progress io.Writer

	root    string
	rules   *rules.Rules
	own     submission.Submission // the checkout's own files
	builder builder
	states  atomic.Int64 // that the checker has explored for the lab in hand
}

// New reads the checkout at root.
func New(ctx context.Context, root string) (*Grader, error) {
	r, err := rules.Load(ctx, root)
	if err != nil {
		return nil, err
	}
	return &Grader{
		Workers: min(runtime.GOMAXPROCS(0), 4),
		root:    root, rules: r, own: submission.InCheckout(root, labs.Files(labs.All...)), builder: builder{root: root},
	}, nil
}

// Grade grades one lab. Whatever is wrong with the submission costs points; an error means that
// the grader could not do its work.
func (g *Grader) Grade(ctx context.Context, lab labs.Lab, files submission.Submission) (LabReport, error) {
	defer g.showProgress(lab)()
	t, err := g.assemble(ctx, lab, files)
	if err != nil {
		return LabReport{}, err
	}
	report := blankReport(lab)
	for i, part := range lab.Parts {
		report.Parts[i].Refusal = t.refusals[part.File]
		if note := files[part.File].Note; note != "" {
			report.Notes = append(report.Notes, note)
		}
	}
	found, err := g.search(ctx, lab, t, report)
	if err != nil {
		return LabReport{}, err
	}
	if err := g.runAll(ctx, lab, t.image, found, report); err != nil {
		return LabReport{}, err
	}
	if report.Score().Full() {
		return report, nil
	}
	notes, err := g.notesOnGroundwork(ctx, lab, t)
	report.Notes = append(report.Notes, notes...)
	return report, err
}

// GradeAll grades the given labs, and writes the Report's text to out as it becomes known.
func (g *Grader) GradeAll(ctx context.Context, assigned []labs.Lab, files submission.Submission, out io.Writer) (Report, error) {
	report := Report{Version: ReportVersion}
	for _, lab := range assigned {
		io.WriteString(out, heading(lab.Number, lab.Title))
		graded, err := g.Grade(ctx, lab, files)
		if err != nil {
			return Report{}, err
		}
		report.Labs = append(report.Labs, graded)
		io.WriteString(out, graded.text())
	}
	_, err := io.WriteString(out, report.lastLine())
	return report, err
}

func (g *Grader) showProgress(lab labs.Lab) (stop func()) {
	const period = 5 * time.Second
	g.states.Store(0)
	done := make(chan struct{})
	var ticker sync.WaitGroup
	ticker.Go(func() {
		for g.Progress != nil {
			select {
			case <-done:
				return
			case <-time.After(period):
				fmt.Fprintf(g.Progress, "  (still grading lab %d; %d states checked)\n", lab.Number, g.states.Load())
			}
		}
	})
	return func() { close(done); ticker.Wait() }
}

// search fills in the searches' outcomes, and returns each part's last result.
func (g *Grader) search(ctx context.Context, lab labs.Lab, t tree, report LabReport) ([]check.Result, error) {
	found := make([]check.Result, len(lab.Parts))
	for i, part := range report.Parts {
		if found[i].Verdict = verdict.Pass; part.Refusal != "" {
			found[i].Verdict = verdict.BuildError
		}
	}
	// From the strongest model to the weakest, which is the order of every part's searches.
	for _, memory := range []machine.Model{machine.SC, machine.TSO, machine.Safe} {
		type slot struct{ part, search int }
		var slots []slot
		var targets []string
		for i, part := range lab.Parts {
			j := slices.IndexFunc(part.Searches, func(s labs.Search) bool { return s.Memory == memory })
			if j >= 0 && found[i].Passed() {
				slots, targets = append(slots, slot{i, j}), append(targets, part.Name())
			}
		}
		if len(targets) == 0 {
			continue
		}
		checker := check.Checker{Root: g.root, Overlay: t.overlay(), Memory: memory, Workers: min(g.Workers, 2), Explored: &g.states}
		results, err := checker.Run(ctx, targets...)
		if err != nil {
			return nil, err
		}
		for n, result := range results {
			found[slots[n].part] = result
			outcome := &report.Parts[slots[n].part].Checks[slots[n].search]
			if outcome.Passed = result.Passed(); result.Verdict == verdict.Unwritten {
				outcome.Reason = result.Problem
			} else if !outcome.Passed {
				outcome.Reason, outcome.Evidence = string(result.Verdict), result.Report()
			}
		}
	}
	return found, nil
}

// runAll fills in the runs' outcomes. A file that the checker has shown to be wrong is not run,
// since it could pass only by luck.
func (g *Grader) runAll(ctx context.Context, lab labs.Lab, im image.Image, found []check.Result, report LabReport) error {
	machines, ctx := errgroup.WithContext(ctx)
	machines.SetLimit(g.Workers)
	for i, part := range lab.Parts {
		for j, run := range part.Runs {
			if !found[i].Passed() && !slices.Contains(run.Despite, found[i].Verdict) {
				continue
			}
			machines.Go(func() error {
				outcome := &report.Parts[i].Checks[len(part.Searches)+j]
				err := boot(ctx, im, run, outcome)
				// What the checker let pass, such as a spin with no Pause, may be the cause.
				for _, remark := range found[i].Remarks {
					if !outcome.Passed {
						outcome.Evidence += "The checker notes: " + remark + "\n"
					}
				}
				return err
			})
		}
	}
	return machines.Wait()
}

// notesOnGroundwork says which of the labs that this one needs do not work in the checkout.
// In a student's tree, that is where to look first.
func (g *Grader) notesOnGroundwork(ctx context.Context, lab labs.Lab, t tree) (notes []string, err error) {
	for _, other := range labs.All {
		for _, part := range other.Parts {
			if lab.MayUse(other) && t.refusals[part.File] != "" {
				notes = append(notes, fmt.Sprintf("%s cannot be graded, so it counts as unwritten here: make grade LAB=%d", part.File, other.Number))
			}
		}
	}
	course, err := labs.CourseOf(g.root)
	if err != nil || !course.IsStarter {
		return notes, err
	}
	for _, other := range course.Labs {
		if !slices.Contains(lab.Needs, other.Number) {
			continue
		}
		results, err := check.Checker{Root: g.root, Overlay: t.overlay()}.Run(ctx, labs.Files(other)...)
		if err != nil {
			return nil, err
		}
		if check.Status(results) != abi.OK {
			notes = append(notes, fmt.Sprintf("lab %d builds on your lab %d, which does not pass yet: make grade LAB=%[2]d",
				lab.Number, other.Number))
		}
	}
	return notes, nil
}
