package search_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"turnstile/check/guest/verdict"
	"turnstile/check/load"
	"turnstile/check/machine"
	"turnstile/check/search"
)

// Programs bring the reductions that scenarios of plain threads do not: symmetry, atomics that
// take no step until they race, and sums that commute. This model has none, and shares no code.

type verb int

const (
	doWait verb = iota
	doSignal
	doLock
	doUnlock
	doLoad
	doStore
	doAdd
	doBlindAdd
	doRead // a plain variable
	doWrite
	doYield
	verbs
)

type statement struct {
	verb        verb
	at, value   int
	conditional bool
}

// A crowd has a few threads, most of which run the same code as another.
type crowd struct {
	bodies  [][]statement
	threads []int // the body of each
	units   [2]int
}

const mostInCrowd = 4

func randomCrowd(random *rand.Rand) crowd {
	c := crowd{units: [2]int{random.IntN(3), 1 + random.IntN(2)}}
	menu := []verb{doLoad, doStore, doBlindAdd}
	for v := range verbs {
		if v != doUnlock && random.IntN(3) == 0 {
			menu = append(menu, v)
		}
	}
	for range 2 {
		var body []statement
		for len(body) < 3 {
			s := statement{
				verb:        menu[random.IntN(len(menu))],
				at:          random.IntN(2),
				value:       1 + random.IntN(2),
				conditional: random.IntN(5) == 0,
			}
			if s.verb != doLock {
				body = append(body, s)
				continue
			}
			body = append(body, statement{verb: doLock}, statement{verb: doRead}, statement{verb: doWrite, value: s.value}, statement{verb: doUnlock})
		}
		c.bodies = append(c.bodies, body)
	}
	for range 3 + random.IntN(mostInCrowd-2) {
		c.threads = append(c.threads, random.IntN(3)/2)
	}
	return c
}

// source asserts that the outcome is among the program's arguments.
func (c crowd) source() []byte {
	var code strings.Builder
	fmt.Fprintf(&code, `package main
		import ("fmt"; "os"; "slices"; "sync/atomic"; "turnstile/userprog/sys")
		func main() {
		s := [2]*sys.Semaphore{sys.NewSemaphore("s0", %d), sys.NewSemaphore("s1", %d)}
		m := sys.NewMutex("m")
		var a [2]atomic.Int64
		var p [2]int64
		var sum atomic.Int64
		var threads sys.Group
		_, _ = s, m
		bodies := []func(){`, c.units[0], c.units[1])
	for _, body := range c.bodies {
		code.WriteString("func() {\nvar r, seen int64\n")
		for _, s := range body {
			text := strings.NewReplacer("@", fmt.Sprint(s.at), "#", fmt.Sprint(s.value)).Replace([verbs]string{
				"s[@].Wait()", "s[@].Signal()", "m.Lock()", "m.Unlock()", "r = a[@].Load()", "a[@].Store(#)",
				"r = a[@].Add(#)", "a[@].Add(#)", "r = p[@]", "p[@] = r + #", "sys.Yield()",
			}[s.verb])
			fmt.Fprintf(&code, "if r != 0 || %v { %s; seen = 7*seen + r }\n", !s.conditional, text)
		}
		code.WriteString("sum.Add(seen * seen) },\n")
	}
	fmt.Fprintf(&code, `}
		for _, body := range %#v { threads.Go("T", bodies[body]) }
		threads.Run()
		outcome := fmt.Sprint(sum.Load(), a[0].Load(), a[1].Load(), p[0], p[1])
		sys.Assert(slices.Contains(os.Args, outcome), "%%s", outcome)
		}`, c.threads)
	return []byte(code.String())
}

type member struct {
	pc, r, seen int
	queue       int // one more than the object that it waits for
	place       int
}

type crowdState struct {
	members      [mostInCrowd]member
	units        [3]int // the last is the mutex
	atomic, bare [2]int
}

func (c crowd) next(w crowdState, t int) (s statement, skipped, exists bool) {
	me, body := w.members[t], c.bodies[c.threads[t]]
	if me.queue != 0 || me.pc == len(body) {
		return statement{}, false, false
	}
	return body[me.pc], body[me.pc].conditional && me.r == 0, true
}

func (w crowdState) after(t int, s statement) crowdState {
	me := &w.members[t]
	if s.verb == doLock || s.verb == doUnlock {
		s.at = 2
	}
	switch s.verb {
	case doWait, doLock:
		w.units[s.at]--
		if w.units[s.at] < 0 {
			me.queue, me.place = s.at+1, -w.units[s.at]
		}
	case doSignal, doUnlock:
		w.units[s.at]++
		for i := range w.members {
			if waiter := &w.members[i]; waiter.queue == s.at+1 {
				waiter.place--
				waiter.queue *= min(waiter.place, 1)
			}
		}
	case doLoad:
		me.r = w.atomic[s.at]
	case doStore:
		w.atomic[s.at] = s.value
	case doAdd:
		w.atomic[s.at] += s.value
		me.r = w.atomic[s.at]
	case doBlindAdd:
		w.atomic[s.at] += s.value
	case doRead:
		me.r = w.bare[s.at]
	case doWrite:
		w.bare[s.at] = me.r + s.value
	}
	me.seen = 7*me.seen + me.r
	return w
}

func (c crowd) races(w crowdState, t, other int) bool {
	a, skipsA, existsA := c.next(w, t)
	b, skipsB, existsB := c.next(w, other)
	aRuns := existsA && !skipsA
	bRuns := existsB && !skipsB
	if !aRuns || !bRuns || a.at != b.at {
		return false
	}
	verbs := []verb{a.verb, b.verb}
	slices.Sort(verbs)
	return verbs[1] == doWrite && verbs[0] >= doRead
}

func (c crowd) bruteForce() (outcomes map[string]bool, failures map[verdict.Kind]bool) {
	outcomes, failures = map[string]bool{}, map[verdict.Kind]bool{}
	seen := map[crowdState]bool{}
	var explore func(w crowdState)
	explore = func(w crowdState) {
		if seen[w] {
			return
		}
		seen[w] = true
		moved := false
		asleep := false
		sum := 0
		for t := range c.threads {
			asleep = asleep || w.members[t].queue != 0
			sum += w.members[t].seen * w.members[t].seen
			for other := range t {
				if c.races(w, t, other) {
					failures[verdict.DataRace] = true
				}
			}
			if s, skipped, exists := c.next(w, t); exists {
				next := w
				if !skipped {
					next = w.after(t, s)
				}
				next.members[t].pc++
				explore(next)
				moved = true
			}
		}
		if !moved && asleep {
			failures[verdict.Deadlock] = true
		} else if !moved {
			outcomes[fmt.Sprint(sum, w.atomic[0], w.atomic[1], w.bare[0], w.bare[1])] = true
		}
	}
	explore(crowdState{units: [3]int{c.units[0], c.units[1], 1}})
	return outcomes, failures
}

// TestReducedSearchOfProgramsAgreesWithBruteForce lets the program accept every outcome that brute
// force finds, which must pass, and then all but one, which must be found.
func TestReducedSearchOfProgramsAgreesWithBruteForce(t *testing.T) {
	t.Parallel()
	const programs = 90
	kernel, verdicts := map[string][]byte{}, map[verdict.Kind]int{}
	for _, folder := range []string{"abi", "sched", "sync", "sync/wrong"} {
		files, _ := load.Source{Root: "../.."}.Folder(folder)
		maps.Copy(kernel, files)
	}
	for seed := range uint64(programs) {
		random := rand.New(rand.NewPCG(seed, 5))
		c := randomCrowd(random)
		source := load.Source{Overlay: maps.Clone(kernel)}
		source.Overlay["userprog/main.go"] = c.source()
		pkg, err := source.Program("")
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		run := func(accepted []string) verdict.Kind {
			m, failure := machine.New(machine.Config{Setup: pkg.Func("main"), Model: machine.SC, Program: &machine.Program{Args: accepted}})
			found := search.Start(t.Context(), m, failure, search.Options{Cold: true})
			if found.Race != nil {
				return verdict.DataRace
			}
			return found.Kind
		}
		outcomes, failures := c.bruteForce()
		all := slices.Sorted(maps.Keys(outcomes))
		got := run(all)
		verdicts[got]++
		if !isExplained(got, failures) {
			t.Fatalf("seed %d: the search says %q; brute force finds %v\n%s", seed, got, failures, c.source())
		}
		for try := 0; got == verdict.Pass && try < min(len(all), 4); try++ {
			i := random.IntN(len(all))
			if kind := run(slices.Delete(slices.Clone(all), i, i+1)); kind != verdict.Assertion {
				t.Fatalf("seed %d: the search misses the outcome %s, and says %q\n%s", seed, all[i], kind, c.source())
			}
		}
	}
	t.Log(verdicts)
	for _, kind := range []verdict.Kind{verdict.Pass, verdict.DataRace, verdict.Deadlock} {
		if verdicts[kind] < programs/20 {
			t.Errorf("only %d programs end in %q, which tests it too little", verdicts[kind], kind)
		}
	}
}
