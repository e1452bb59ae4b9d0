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

type opcode int

const (
	opLoad opcode = iota
	opStore
	opSwap
	opAdd
	opFence
	opAwait // spins until the word is not 0
	opRead  // a plain variable
	opWrite
	opMask
	opUnmask
	opBlock
	opWake
	opcodes
)

const (
	words, plains = 3, 2
	maxThreads    = 3
)

// An op leaves what it reads in the thread's one register. One that is conditional is skipped
// while that holds 0.
type op struct {
	code        opcode
	at, value   int
	conditional bool
}

type program struct {
	threads [][]op
	model   machine.Model
	oneCPU  bool
}

func randomProgram(random *rand.Rand) program {
	p := program{model: []machine.Model{machine.SC, machine.TSO, machine.TSO}[random.IntN(3)], oneCPU: random.IntN(5) == 0}
	// Most programs leave some kinds of op out, or nearly all would end in a failure.
	menu := []opcode{opLoad, opLoad, opStore, opStore}
	for code := range opcodes {
		changesMask := code == opMask || code == opUnmask
		if random.IntN(3) == 0 || p.oneCPU && changesMask {
			menu = append(menu, code)
		}
	}
	p.threads = make([][]op, 2+random.IntN(maxThreads-1))
	idiom := random.IntN(4)
	for t := range p.threads {
		// Chance alone seldom makes the patterns in which memory order matters.
		next := (t + 1) % len(p.threads)
		switch {
		case idiom == 0:
			between := []opcode{opFence, opFence, opSwap, opLoad}[random.IntN(4)]
			p.threads[t] = []op{
				{code: opStore, at: t, value: 1},
				{code: between, at: words - 1, value: 1},
				{code: opLoad, at: next},
			}
		case idiom == 1 && t == 0:
			p.threads[t] = []op{
				{code: opWrite, at: 0, value: 1},
				{code: opStore, at: 0, value: 1},
			}
		case idiom == 1:
			look := []opcode{opAwait, opLoad}[random.IntN(2)]
			p.threads[t] = []op{
				{code: look, at: 0},
				{code: opRead, at: 0, conditional: random.IntN(3) > 0},
			}
		}
		for range max(0, 2+random.IntN(7-len(p.threads))-len(p.threads[t])) {
			o := op{
				code:        menu[random.IntN(len(menu))],
				at:          random.IntN(words),
				value:       1 + random.IntN(2),
				conditional: random.IntN(4) == 0,
			}
			switch o.code {
			case opRead, opWrite:
				o.at %= plains
			case opWake:
				o.at = next
			}
			p.threads[t] = append(p.threads[t], o)
		}
	}
	return p
}

// source is the program as checked code, and a scenario that remarks on each outcome.
func (p program) source() map[string][]byte {
	var code, scenario strings.Builder
	fmt.Fprintf(&code, `package subject
		import ("turnstile/arch/amd64"; "turnstile/sched")
		var W [%d]amd64.Word
		var P [%d]uint32
		var T [%d]*sched.Thread
		`, words, plains, maxThreads)
	fmt.Fprintf(&scenario, `package generated
		import ("turnstile/check/guest/sim"; "turnstile/sched"; "turnstile/subject")
		var seen [%d]uint32
		var finished int
		func digits(n uint32) string {
			digit := []string{"0", "1", "2", "3", "4", "5", "6", "7", "8", "9"}[n%%10]
			if n < 10 { return digit }
			return digits(n/10) + digit
		}
		func end() {
			if sim.Settle(); finished < %d { return }
			text := ""
			for _, n := range seen { text += digits(n) + " " }
			for i := range subject.W { text += digits(subject.W[i].Load()) + " " }
			for _, n := range subject.P { text += digits(n) + " " }
			sim.Remark("outcome " + text)
		}
		func Setup() {
			if %v { sim.OneCPU() }
		`, maxThreads, len(p.threads), p.oneCPU)
	for t, ops := range p.threads {
		fmt.Fprintf(&code, "func Run%d() (seen uint32) {\nvar r uint32\n", t)
		for _, o := range ops {
			statement := strings.NewReplacer("@", fmt.Sprint(o.at), "#", fmt.Sprint(o.value)).Replace([opcodes]string{
				"r = W[@].Load()", "W[@].Store(#)", "r = W[@].Swap(#)", "r = W[@].FetchAndAdd(#)", "amd64.Fence()",
				"for W[@].Load() == 0 { amd64.Pause() }", "r = P[@]", "P[@] = #",
				"amd64.DisableInterrupts()", "amd64.EnableInterrupts()", "sched.Block(nil)", "sched.Wakeup(T[@])",
			}[o.code])
			fmt.Fprintf(&code, "if r != 0 || %v { %s; seen = 31*seen + r }\n", !o.conditional, statement)
		}
		code.WriteString("return seen }\n")
		fmt.Fprintf(&scenario, `sim.Thread("T%d", func() {
			subject.T[%[1]d] = sched.Current()
			sim.Step()
			seen[%[1]d] = subject.Run%[1]d()
			finished++
		})
		`, t)
	}
	scenario.WriteString(`sim.Thread("end", end) }`)
	return map[string][]byte{
		"subject/subject.go":                  []byte(code.String()),
		load.GeneratedFolder + "/scenario.go": []byte(scenario.String()),
	}
}

// TestReducedSearchAgreesWithBruteForce demands the same outcomes where there is no failure,
// a failure that is really there otherwise, and never a pass for a program with a race.
func TestReducedSearchAgreesWithBruteForce(t *testing.T) {
	const programs = 600
	verdicts := map[verdict.Kind]int{}
	for seed := range uint64(programs) {
		p := randomProgram(rand.New(rand.NewPCG(seed, 4)))
		source := load.Source{Root: "../..", Overlay: p.source()}
		pkg, err := source.Package(load.GeneratedFolder)
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		m, failure := machine.New(machine.Config{Setup: pkg.Func("Setup"), Model: p.model, Buffer: machine.MaxBuffer})
		if failure != nil {
			t.Fatalf("seed %d: %s", seed, failure.Text)
		}
		found := search.Run(t.Context(), m, search.Options{Cold: seed%2 == 0})
		got := found.Kind
		if found.Race != nil {
			got = verdict.DataRace
		} else if got == verdict.Deadlock || got == verdict.EndlessSpin || got == verdict.BusyWaiting {
			got = stuck
		}
		verdicts[got]++

		outcomes, failures := bruteForce(p)
		describe := fmt.Sprintf("seed %d, %s, one CPU %v:\n%s", seed, p.model, p.oneCPU, source.Overlay["subject/subject.go"])
		if !isExplained(got, failures) {
			t.Fatalf("%s\nthe search says %q (%s); brute force finds %v", describe, got, found.Text, failures)
		}
		want := slices.Sorted(maps.Keys(outcomes))
		slices.Sort(m.Remarks)
		if got == verdict.Pass && !slices.Equal(m.Remarks, want) {
			t.Fatalf("%s\nthe search finds %q\nbrute force finds %q", describe, m.Remarks, want)
		}
	}
	t.Log(verdicts)
	for _, kind := range []verdict.Kind{verdict.Pass, verdict.DataRace, verdict.LostWakeup, stuck} {
		if verdicts[kind] < programs/30 {
			t.Errorf("only %d programs end in %q, which tests it too little", verdicts[kind], kind)
		}
	}
}

// isExplained reports whether the search's verdict agrees with the failures that brute force found.
func isExplained(got verdict.Kind, failures map[verdict.Kind]bool) bool {
	if got == verdict.Pass {
		return len(failures) == 0
	}
	return failures[got]
}
