// Package search explores every state of a machine, breadth first, so that the schedule it
// reports for a failure is a shortest one, and the same on every run.
package search

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"sync/atomic"

	"turnstile/check/guest/verdict"
	"turnstile/check/machine"
)

// The usual and the greatest limit on the states of one scenario.
const (
	DefaultStates = 1_000_000
	MaxStates     = 100_000_000
)

// The other limits grow with that one. All are counts, so no verdict depends on the host's speed.
const (
	bytesPerState = 160
	workPerState  = 600 // instructions
	// afterRace is how many states are spent on finding what a data race leads to.
	afterRace = 50_000
)

// Options bound a search.
type Options struct {
	States   int           // 0 means DefaultStates
	Cold     bool          // learn what is shared from the search alone, which is slower but must end the same
	Progress *atomic.Int64 // if not nil, counts the states as they are found
}

// Result is what a search found.
type Result struct {
	machine.Failure                  // its Kind is verdict.Pass if there was none
	Race            *machine.Failure // the data race that the failure follows from, if any
	Schedule        []machine.Event
	States          int
}

// A node is a state's number, in the order they were found.
type node int32

const nowhere node = -1

type edge struct {
	to     node // nowhere if the execution ends there, as it should
	action machine.Action
}

type searcher struct {
	m *machine.Machine
	Options
	graph
	races    machine.RaceFinder
	actions  []machine.Action
	encoding []byte
}

type graph struct {
	nodes     map[string]node
	states    []string
	parent    []edge // how each was first reached, backwards
	eager     []machine.Actors
	edges     []edge
	firstEdge []int32 // of each node, and one more
	bytes     int
}

func (g *graph) edgesOf(n node) []edge { return g.edges[g.firstEdge[n]:g.firstEdge[n+1]] }

// A finding is why an exploration stopped.
type finding struct {
	at      node
	then    []machine.Action        // what leads on from there
	explain func() *machine.Failure // called once that has been replayed
	race    *machine.Race
	limit   string // or the limit that was reached
}

// Run searches until it finds a failure, has seen every state or reaches a limit.
func Run(ctx context.Context, m *machine.Machine, options Options) Result {
	if options.States == 0 {
		options.States = DefaultStates
	}
	s := &searcher{m: m, Options: options}
	if !options.Cold {
		s.wander()
	}
	found := s.explore(ctx, false)
	result := s.result(found)
	if found == nil || found.race == nil {
		return result
	}
	s.States = min(s.States, afterRace)
	m.Tolerate(found.race)
	if found = s.explore(ctx, true); found == nil || found.limit != "" {
		return result
	}
	consequence := s.result(found)
	consequence.Race = &result.Failure
	return consequence
}

// wander takes some seeded random walks, from which the machine learns what is shared. It would
// learn the same from the search itself, but at the price of starting again each time.
func (s *searcher) wander() {
	const walks, longest = 16, 400
	random, workLimit := rand.New(rand.NewPCG(1, 1)), s.States*workPerState/10
	for range walks {
		if s.m.Reset() != nil {
			return
		}
		for range longest {
			s.actions = slices.DeleteFunc(s.m.AppendActions(s.actions[:0]),
				func(a machine.Action) bool { return a.Verb == machine.Persist })
			if len(s.actions) == 0 || s.m.Work() > workLimit {
				break
			}
			action := s.actions[random.IntN(len(s.actions))]
			if outcome := s.m.Do(action); outcome.Failure != nil && outcome.Failure.Kind == verdict.EndlessLoop {
				return // once is slow enough
			} else if outcome.Failure != nil || outcome.Refused {
				break
			} else if action.Verb == machine.Run && !outcome.Impossible {
				s.m.FindCounters()
			}
		}
	}
}

// explore returns nil if all is well.
func (s *searcher) explore(ctx context.Context, tolerateRaces bool) *finding {
	for workLimit := s.m.Work() + s.States*workPerState; ; {
		s.m.Learned()
		found, complete := s.breadthFirst(ctx, workLimit)
		if found != nil && found.race != nil && tolerateRaces {
			s.m.Tolerate(found.race)
		} else if complete {
			return found
		}
	}
}

// breadthFirst is not complete if the machine learned something, and it has to start again.
func (s *searcher) breadthFirst(ctx context.Context, workLimit int) (found *finding, complete bool) {
	s.graph = graph{nodes: map[string]node{}, firstEdge: []int32{0}}
	if failure := s.m.Reset(); failure != nil {
		return &finding{at: nowhere, explain: func() *machine.Failure { return failure }}, true
	}
	s.visit(edge{to: nowhere})
	for n := node(0); int(n) < len(s.states); n++ {
		if limit := s.limitReached(ctx, workLimit); limit != "" {
			return &finding{limit: limit}, true
		}
		found := s.expand(n)
		if s.m.Learned() {
			return nil, false
		} else if found != nil {
			return found, true
		}
	}
	return s.findEndlessCycle(), true
}

func (s *searcher) limitReached(ctx context.Context, workLimit int) string {
	switch {
	case len(s.states) > s.States:
		return fmt.Sprintf("its limit of %d states", s.States)
	case s.bytes+s.m.Bytes() > max(s.States, afterRace)*bytesPerState:
		return fmt.Sprintf("its limit of %d MB", max(s.States, afterRace)*bytesPerState/1e6)
	case s.m.Work() > workLimit:
		return fmt.Sprintf("its limit of %d instructions", s.States*workPerState)
	case ctx.Err() != nil:
		return "an interruption"
	}
	return ""
}

func (s *searcher) expand(n node) *finding {
	s.m.Load(s.states[n])
	s.eager = append(s.eager, s.m.Eager())
	if s.m.Finished() {
		s.edges = append(s.edges, edge{to: nowhere})
	}
	var failed *finding
	s.actions = s.m.AppendActions(s.actions[:0])
	for _, action := range s.actions {
		for choices := 1; int(action.Choice) < choices; action.Choice++ {
			s.m.Undo()
			outcome := s.m.Do(action)
			s.races.Note(s.m, action)
			choices = outcome.Choices
			switch {
			case outcome.Failure != nil && failed == nil:
				failed = &finding{at: n, then: []machine.Action{action}, explain: func() *machine.Failure { return outcome.Failure }}
			case outcome.Refused:
				s.edges = append(s.edges, edge{nowhere, action})
			case outcome.Failure == nil && !outcome.Impossible:
				s.edges = append(s.edges, edge{s.visit(edge{n, action}), action})
			}
		}
	}
	s.firstEdge = append(s.firstEdge, int32(len(s.edges)))
	if race := s.races.Find(s.m); race != nil {
		return &finding{at: n, race: race, explain: func() *machine.Failure { return s.m.ExplainRace(race) }}
	}
	if failed == nil && len(s.edgesOf(n)) == 0 {
		return &finding{at: n, explain: s.m.ExplainStuck}
	}
	return failed
}

// visit returns the node of the machine's present state, which it adds if it is new.
func (s *searcher) visit(from edge) node {
	if s.m.HasCounters() {
		s.encoding = s.m.AppendKey(s.encoding[:0])
	} else {
		s.encoding = s.m.AppendState(s.encoding[:0])
	}
	n, known := s.nodes[string(s.encoding)]
	if known {
		return n
	}
	n = node(len(s.states))
	state := string(s.encoding)
	s.nodes[state] = n
	if s.m.HasCounters() {
		s.bytes += len(state)
		state = string(s.m.AppendState(s.encoding[:0]))
	}
	s.states, s.parent = append(s.states, state), append(s.parent, from)
	s.bytes += len(state) + 100 // for its entries in the tables
	if s.Progress != nil {
		s.Progress.Add(1)
	}
	return n
}

// result replays the way to a finding, to record it.
func (s *searcher) result(found *finding) Result {
	result := Result{Failure: machine.Failure{Kind: verdict.Pass}, States: len(s.states)}
	if found == nil {
		return result
	}
	if found.limit != "" {
		s.m.Load(s.states[len(s.states)-1])
		result.Failure = machine.Failure{Kind: verdict.Unfinished, Text: "the search stopped at " + found.limit + ", which proves nothing"}
		if places := s.m.Whereabouts(); len(places) > 0 {
			result.Text += "; in the last state " + strings.Join(places, ", ")
		}
		return result
	}
	var path []machine.Action
	for n := found.at; n > 0; n = s.parent[n].to {
		path = append(path, s.parent[n].action)
	}
	slices.Reverse(path)
	s.m.Record()
	s.m.Reset()
	for _, action := range append(path, found.then...) {
		s.m.Do(action)
	}
	result.Failure = *found.explain()
	result.Schedule = s.m.Events()
	return result
}
