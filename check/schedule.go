package check

import (
	"fmt"
	"path"
	"slices"
	"strings"
	"text/tabwriter"

	"turnstile/abi"
	"turnstile/check/machine"
	"turnstile/trace"
)

// Schedule is one execution, event by event.
type Schedule struct {
	Threads []string
	Events  []machine.Event
}

// maxRows bounds a table. The middle of a longer one is left out.
const maxRows = 120

// Table lays the schedule out with a column for each thread that acts. It is empty if nothing happened.
func (s Schedule) Table() string {
	events := slices.DeleteFunc(slices.Clone(s.Events), func(e machine.Event) bool { return e.Kind == machine.Ended })
	if len(events) == 0 {
		return ""
	}
	header, column := []string{"line"}, map[int]int{}
	for thread, name := range s.Threads {
		if acts(events, thread) {
			header, column[thread] = append(header, name), len(header)
		}
	}
	if slices.ContainsFunc(events, func(e machine.Event) bool { return e.Buffered != "" }) {
		header = append(header, "not yet in memory")
	}
	var b strings.Builder
	table := tabwriter.NewWriter(&b, 0, 0, 1, ' ', 0)
	fmt.Fprintln(table, strings.Join(header, "\t| "))
	for i, e := range events {
		row := make([]string, len(header))
		switch omitted := len(events) - maxRows; {
		case omitted > 1 && i == maxRows/2:
			row[0] = fmt.Sprintf("(%d more)", omitted)
		case omitted > 1 && i > maxRows/2 && i < maxRows/2+omitted:
			continue
		default:
			if e.Place.File != "" {
				row[0] = path.Base(e.Place.String())
			}
			row[len(row)-1] = e.Buffered
			row[column[e.Thread]] = e.Text
		}
		fmt.Fprintln(table, strings.Join(row, "\t| "))
	}
	table.Flush()
	var trimmed strings.Builder
	for line := range strings.Lines(b.String()) {
		trimmed.WriteString(strings.TrimRight(line, " \n") + "\n")
	}
	return trimmed.String()
}

func acts(events []machine.Event, thread int) bool {
	return slices.ContainsFunc(events, func(e machine.Event) bool { return e.Thread == thread })
}

// Trace is the failing schedule as a timeline.
func (r Result) Trace() *trace.Trace {
	report := r.Summary() + "\n" + sentence(r.Problem)
	if r.Race != "" {
		report += "\nThe data race: " + r.Race + "."
	}
	t := &trace.Trace{Command: strings.TrimPrefix(r.Command(), "turnstile "), Status: r.Status(), Report: report, Clock: trace.Steps}
	for thread, name := range r.Schedule.Threads {
		t.Threads = append(t.Threads, trace.Thread{Name: name, Priority: abi.Normal, Background: !acts(r.Schedule.Events, thread)})
	}
	asleep := map[int]bool{}
	for step, e := range r.Schedule.Events {
		event := trace.Event{
			Time: int64(step), Thread: trace.ThreadIndex(e.Thread), Target: trace.ThreadIndex(e.Target),
			Text: e.Text, File: e.Place.File, Line: e.Place.Line,
		}
		if asleep[e.Thread] && e.Kind != machine.Drained {
			t.Events = append(t.Events, trace.Event{Time: event.Time, Kind: trace.Ran, Thread: event.Thread})
			asleep[e.Thread] = false
		}
		switch e.Kind {
		case machine.Slept:
			event.Kind, event.State, asleep[e.Thread] = trace.Stopped, abi.Blocked, true
		case machine.Paused:
			// A timeline's spin ends only in an object's Acquired, so only a spin that lasts is drawn.
			if !slices.ContainsFunc(r.Schedule.Events[step:], func(later machine.Event) bool {
				return later.Thread == e.Thread && later.Kind == machine.Noted
			}) {
				event.Kind = trace.Spun
			}
		case machine.Woke:
			event.Kind = trace.Woke
		case machine.Reprioritized:
			event.Kind, event.Priority = trace.PriorityChanged, abi.Priority(e.Priority)
		case machine.Ended:
			event.Kind = trace.Ended
		}
		if e.Buffered != "" && e.Text != "" {
			event.Text += " (not yet in memory: " + e.Buffered + ")"
		}
		t.Events = append(t.Events, event)
	}
	return t
}
