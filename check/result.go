package check

import (
	"fmt"
	"slices"
	"strings"

	"turnstile/abi"
	"turnstile/check/guest/verdict"
	"turnstile/check/machine"
)

// Result is the verdict on one target.
type Result struct {
	Target  Target
	Memory  machine.Model
	Verdict verdict.Kind
	Covered []Coverage // the scenarios that passed
	Remarks []string   // what is worth knowing but is no failure, such as a bound on the search

	// The rest is set unless it passed.
	Scenario string // empty if the trouble came before any
	Problem  string // one sentence, or the compiler's messages
	Race     string // if not empty, the data race that Verdict follows from
	Schedule Schedule

	stateLimit int
}

// Coverage is one scenario, searched to its end.
type Coverage struct {
	Scenario string
	States   int
}

// collect takes the first failure in the scenarios' order, whichever came first in time.
func (r *Result) collect(jobs []*job) {
	for _, j := range jobs {
		<-j.done
		for _, remark := range j.remarks {
			if !slices.Contains(r.Remarks, remark) {
				r.Remarks = append(r.Remarks, remark)
			}
		}
		if j.found.Kind != verdict.Pass {
			r.Verdict, r.Scenario, r.Problem = j.found.Kind, j.name, j.found.Text
			r.Schedule = Schedule{j.threads, j.found.Schedule}
			if j.found.Race != nil {
				r.Race = j.found.Race.Text
			}
			return
		}
		r.Covered = append(r.Covered, Coverage{j.name, j.found.States})
	}
}

// Passed reports whether every scenario was searched to its end without a failure.
func (r Result) Passed() bool { return r.Verdict == verdict.Pass }

// Shows reports whether kind is the verdict, or the data race behind it.
func (r Result) Shows(kind verdict.Kind) bool {
	return r.Verdict == kind || kind == verdict.DataRace && r.Race != ""
}

// Status is the exit status that the verdict calls for.
func (r Result) Status() abi.Status {
	switch r.Verdict {
	case verdict.Pass:
		return abi.OK
	case verdict.Unfinished:
		return abi.OutOfTime
	case verdict.BuildError, verdict.Unsupported:
		return abi.Usage
	}
	return abi.Broken
}

// Command is the command that repeats the check.
func (r Result) Command() string {
	command := "turnstile check "
	if r.Memory != machine.TSO {
		command += "-memory " + string(r.Memory) + " "
	}
	if r.stateLimit != 0 {
		command += fmt.Sprintf("-states %d ", r.stateLimit)
	}
	return command + r.Target.Name
}

// States is how many states the scenarios that passed have between them.
func (r Result) States() (total int) {
	for _, c := range r.Covered {
		total += c.States
	}
	return total
}

// Summary is the verdict in one line.
func (r Result) Summary() string {
	switch r.Status() {
	case abi.OK:
		return fmt.Sprintf("%s: ok memory=%s scenarios=%d states=%d", r.Target.Name, r.Memory, len(r.Covered), r.States())
	case abi.Broken:
		if r.Race != "" {
			return fmt.Sprintf("%s: BROKEN memory=%s: %s, through a %s", r.Target.Name, r.Memory, r.Verdict, verdict.DataRace)
		}
		return fmt.Sprintf("%s: BROKEN memory=%s: %s", r.Target.Name, r.Memory, r.Verdict)
	}
	return fmt.Sprintf("%s: NO VERDICT: %s", r.Target.Name, r.Verdict)
}

// Report is the Summary, and then what was covered or what went wrong. It ends in a newline.
func (r Result) Report() string {
	var b strings.Builder
	fmt.Fprintln(&b, r.Summary())
	if r.Verdict == verdict.BuildError {
		return b.String() + indent(r.Problem)
	} else if r.Verdict == verdict.Unwritten {
		return b.String() + indent(r.Problem+".")
	}
	b.WriteString(paragraph("Contract: " + r.Target.Contract + "."))
	if r.Passed() {
		b.WriteString(paragraph("Covered: every schedule, with no bound on preemptions, of"))
		for _, c := range r.Covered {
			fmt.Fprintf(&b, "  %8d states  %s\n", c.States, c.Scenario)
		}
	} else {
		r.explain(&b)
	}
	for _, remark := range r.Remarks {
		b.WriteString(paragraph("Note: " + remark))
	}
	return b.String()
}

func (r Result) explain(b *strings.Builder) {
	if r.Scenario != "" {
		b.WriteString(paragraph("Scenario: " + r.Scenario + "."))
	}
	if table := r.Schedule.Table(); table != "" {
		b.WriteString("\n" + indent(table) + "\n")
	}
	b.WriteString(indent(sentence(r.Problem)))
	if r.Race != "" {
		b.WriteString(indent("The data race: " + r.Race + "."))
	}
	if r.Verdict == verdict.Unfinished {
		b.WriteString(paragraph("Look for a value that keeps growing while threads wait, or raise -states."))
	}
}

func sentence(text string) string { return strings.ToUpper(text[:1]) + text[1:] + "." }

func indent(text string) string {
	return "  " + strings.ReplaceAll(strings.TrimSuffix(text, "\n"), "\n", "\n  ") + "\n"
}

// paragraph indents text and breaks it into lines.
func paragraph(text string) string {
	const width = 96
	var lines, line string
	for word := range strings.FieldsSeq(text) {
		if len(line)+len(word) > width {
			lines, line = lines+" "+line+"\n", "  "
		}
		line += " " + word
	}
	return lines + " " + line + "\n"
}
