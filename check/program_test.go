package check_test

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"turnstile/abi"
	"turnstile/check"
	"turnstile/check/guest/verdict"
	"turnstile/check/load"
)

const programHead = `package main
import (%s"turnstile/userprog/sys")
func init() { register("trial", "", trial) }
func trial(c *command) result {
c.parse(); var threads sys.Group
`

// withProgram is a checker for a program, trial, whose body starts at line 6 and has a Group to hand.
func withProgram(body string) check.Checker {
	imports := ""
	for _, path := range []string{"fmt", "time", "sync", "sync/atomic", "strings", "math/rand", "turnstile/abi"} {
		if regexp.MustCompile(`\b` + path[strings.LastIndex(path, "/")+1:] + `\.`).MatchString(body) {
			imports += fmt.Sprintf("%q; ", path)
		}
	}
	source := fmt.Sprintf(programHead, imports) + body + "\nthreads.Run()\nreturn report(true, \"\")\n}\n"
	return check.Checker{Root: "..", Overlay: map[string][]byte{"userprog/trial.go": []byte(source)}}
}

func runProgram(t *testing.T, c check.Checker, args ...string) check.Result {
	t.Helper()
	r, err := c.RunProgram(t.Context(), args...)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func expectReport(t *testing.T, r check.Result, want verdict.Kind, says ...string) {
	t.Helper()
	if !r.Shows(want) {
		t.Fatalf("want %q; got\n%s", want, r.Report())
	}
	for _, words := range says {
		if !strings.Contains(r.Report(), words) {
			t.Errorf("the report does not say %q:\n%s", words, r.Report())
		}
	}
}

const bothOrders = `a, b := sys.NewSemaphore("left", 1), sys.NewSemaphore("right", 1)
threads.Go("ann", func() { a.Wait(); b.Wait(); b.Signal(); a.Signal() })
threads.Go("bob", func() { b.Wait(); fmt.Println("has", 1); a.Wait(); a.Signal(); b.Signal() })`

const stolenWakeup = `m, filled, items := sys.NewMutex("m"), sys.NewCond("filled"), 0
for range 2 {
	threads.Go("taker", func() { m.Lock(); %s items == 0 { filled.Wait(m) }; items--; sys.Assert(items >= 0, "%%d", items); m.Unlock() })
	threads.Go("giver", func() { m.Lock(); items++; filled.Signal(); m.Unlock() })
}`

const byPriority = `%s; var first atomic.Int32
sys.SetPriority(30)
low := sys.GoAt(1, "low", func() { first.CompareAndSwap(0, 1) })
high := sys.GoAt(2, "high", func() { %s; first.CompareAndSwap(0, 2) })
low.Join(); high.Join(); sys.Assert(first.Load() == 2, "low was first")`

func TestEachKindOfBugInAProgramIsFound(t *testing.T) {
	for name, c := range map[string]struct {
		body string
		want verdict.Kind
		says []string
	}{
		"deadlock": {bothOrders, verdict.Deadlock, []string{"ann sleeps for ever in right.Wait() at userprog/trial.go:7", `prints "has 1"`}},
		"race": {"total := 0\nfor range 2 { threads.Go(\"T\", func() { total++ }) }",
			verdict.DataRace, []string{"T reads total at userprog/trial.go:7 while T writes it"}},
		"race on a map": {"seen := map[int]bool{}\nfor i := range 2 { threads.Go(\"T\", func() { seen[i] = true }) }",
			verdict.DataRace, []string{"writes seen"}},
		"race with the starter": {"x := 0\nt := sys.Go(\"T\", func() { x++ })\nx = 2\nt.Join()", verdict.DataRace, nil},
		"race in printing": {"s := []int{0}\nthreads.Go(\"A\", func() { s[0] = 1 })\nthreads.Go(\"B\", func() { fmt.Println(s) })",
			verdict.DataRace, []string{"s[0]"}},
		"lost update": {"var n atomic.Int64\nfor range 2 { threads.Go(\"T\", func() { n.Store(n.Load() + 1) }) }\n" +
			"threads.Run()\nif n.Load() != 2 { return report(false, \"n=%d\", n.Load()) }",
			verdict.FalseReport, []string{`"trial: BROKEN n=1"`, "n.Store(): 1 -> 1"}},
		"if for while":     {fmt.Sprintf(stolenWakeup, "if"), verdict.Assertion, []string{`at userprog/trial.go:8 does not hold: "-1"`}},
		"while":            {fmt.Sprintf(stolenWakeup, "for"), verdict.Pass, nil},
		"panic":            {"var s []int\nthreads.Go(\"T\", func() { s[1] = 0 })", verdict.Panic, []string{"T panics at userprog/trial.go:7"}},
		"panic in main":    {"fmt.Println(\"so far\")\npanic(\"no\")", verdict.Panic, []string{"main panics", `prints "so far"`}},
		"unlock":           {"m := sys.NewMutex(\"m\")\nthreads.Go(\"T\", m.Unlock)", verdict.Misuse, []string{"not held"}},
		"end with a mutex": {"m := sys.NewMutex(\"m\")\nthreads.Go(\"T\", m.Lock)", verdict.Misuse, []string{"holds a Mutex"}},
		"no New":           {"var s sys.Semaphore\ns.Wait()", verdict.Panic, []string{"must come from its New"}},
		"spin":             {"var up atomic.Bool\nthreads.Go(\"T\", func() { for !up.Load() {} })", verdict.EndlessSpin, []string{"trial.go:7"}},
		"empty loop":       {"threads.Go(\"T\", func() { for {} })", verdict.EndlessSpin, nil},
		"counting spin": {"var up atomic.Bool\nthreads.Go(\"T\", func() { for n := 0; !up.Load() && n >= 0; n++ { sys.Yield() } })",
			verdict.EndlessSpin, nil},
		"cue that never comes": {"threads.Go(\"T\", func() { sys.Until(func() bool { return false }) })", verdict.EndlessSpin, nil},
		"spinlock": {"var held atomic.Bool; n := 0\nfor range 3 { threads.Go(\"T\", func() { for held.Swap(true) {}; n++; held.Store(false) }) }",
			verdict.Pass, nil},
		"long loop": {"n := 0\nthreads.Go(\"T\", func() { for range 20_000 { n++ } })\nthreads.Run()\nsys.Assert(n != 20_000, \"\")",
			verdict.Assertion, nil},
		"sleep is no lock": {"var up atomic.Bool\nthreads.Go(\"A\", func() { up.Store(true) })\n" +
			"threads.Go(\"B\", func() { sys.Sleep(time.Hour); sys.Assert(up.Load(), \"\") })", verdict.Assertion, nil},
		"main does not wait": {"sys.Go(\"T\", sys.NewSemaphore(\"never\", 0).Wait)", verdict.Pass, nil},
		"threads of threads": {"n := 0\nfor range 3 { sys.Go(\"A\", func() { sys.Go(\"B\", func() { n++ }).Join() }).Join() }\nsys.Assert(n == 3, \"\")",
			verdict.Pass, nil},
		"every kind of semaphore": {"for _, kind := range []abi.ObjectKind{abi.SpinSemaphore, abi.BinarySemaphore, abi.CountingSemaphore, abi.LIFOSemaphore} {\n" +
			"var g sys.Group; s, n := sys.NewSemaphoreOf(kind, \"s\", 1), 0\n" +
			"for range 3 { g.Go(\"T\", func() { s.Wait(); defer s.Signal(); n++ }) }; g.Run() }", verdict.Pass, nil},
		"binary loses a signal": {"s := sys.NewSemaphoreOf(abi.BinarySemaphore, \"s\", 0)\n" +
			"for range 2 { threads.Go(\"W\", s.Wait); threads.Go(\"S\", s.Signal) }", verdict.Deadlock, nil},
		"the timer":          {"s := sys.NewSemaphore(\"s\", 0)\ns.SignalAfter(time.Second)\ns.Wait()", verdict.Pass, nil},
		"one CPU":            {fmt.Sprintf(byPriority, "sys.UseCPUs(1)", "sys.Work(1)"), verdict.Pass, nil},
		"one CPU, and sleep": {fmt.Sprintf(byPriority, "sys.UseCPUs(1)", "sys.Sleep(1)"), verdict.Assertion, nil},
		"many CPUs":          {fmt.Sprintf(byPriority, "", ""), verdict.Assertion, nil},
		"inheritance": {"m := sys.NewMutex(\"m\"); m.Lock()\nt := sys.GoAt(20, \"T\", func() { m.Lock(); m.Unlock() })\nsys.Until(t.Blocked)\n" +
			"me := sys.Self(); sys.Assert(me.Priority == 20 && me.Name.Text() == \"main\", \"\"); m.Unlock()", verdict.Pass, nil},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			expectReport(t, runProgram(t, withProgram(c.body), "trial"), c.want, c.says...)
		})
	}
}

func TestWhatCannotBeExploredGetsItsLineAndAdvice(t *testing.T) {
	for body, says := range map[string]string{
		"_ = make(chan int)":                       "a channel at userprog/trial.go:6; use a sys.Semaphore",
		"go fmt.Print()":                           "a go statement at userprog/trial.go:6; start a thread with sys.Go",
		"_ = time.Now()":                           "the clock at userprog/trial.go:6",
		"time.Sleep(1)":                            "use sys.Sleep",
		"_ = time.After":                           "time's After at userprog/trial.go:6",
		"_ = sys.Self().CPUTime":                   "CPU time at userprog/trial.go:6",
		"var _ sync.Mutex":                         "package sync at userprog/trial.go:2; use sys.NewMutex",
		"_ = rand.Int()":                           "package math/rand at userprog/trial.go:2",
		"_ = strings.NewReader":                    "strings's NewReader at userprog/trial.go:6",
		"defer func() { recover() }()\npanic(1)":   "recovered from at userprog/trial.go:7",
		"for i := 0; i >= 0; i++ {}":               "let sys.Work stand for",
		"sys.NewCounter(abi.LockKind(1), 2)":       "the race in ring 0 at userprog/trial.go:6",
		"_ = strings.Repeat(\"x\", 1<<40)":         "smaller size",
		"fmt.Prinln()":                             "userprog/trial.go:6:5: undefined: fmt.Prinln",
		"_ = threads.Threads[0].Info().Nonesuch()": "Nonesuch undefined",
	} {
		if r := runProgram(t, withProgram(body), "trial"); r.Status() != abi.Usage || !strings.Contains(r.Report(), says) {
			t.Errorf("%s: want status 2 and %q; got\n%s", body, says, r.Report())
		}
	}
}

func TestOnlyTheFilesThatAProgramNeedsMustLoad(t *testing.T) {
	c := withProgram("helper()")
	c.Overlay["userprog/other.go"] = []byte("package main\nimport \"net/http\"\nvar _ = http.Get")
	c.Overlay["userprog/draft.go"] = []byte("package main\nfunc draft( {")
	c.Overlay["userprog/helper.go"] = []byte("package main\nfunc helper() {}")
	expectReport(t, runProgram(t, c, "trial"), verdict.Pass)
	c.Overlay["userprog/helper.go"] = []byte("package main\nfunc helper() { x := 1 }")
	expectReport(t, runProgram(t, c, "trial"), verdict.BuildError, "userprog/helper.go:2")
}

func TestACopyThatGoLeavesOutIsNotTheProgram(t *testing.T) {
	c := withProgram("")
	text := string(c.Overlay["userprog/trial.go"])
	for name, head := range map[string]string{
		"_trial.go": "", ".trial.go": "", "z_test.go": "", "z_windows.go": "", "z.go": "//go:build ignore\n\n",
	} {
		c.Overlay["userprog/"+name] = []byte(head + strings.ReplaceAll(text, `"trial"`, `"gone"`))
		programs := load.Source{Root: c.Root, Overlay: c.Overlay}.Programs()
		if programs["gone"] != "" {
			t.Errorf("%s registers a program", programs["gone"])
		}
		c.Overlay["userprog/"+name] = []byte(head + text)
	}
	if r := runProgram(t, c, "trial"); !r.Passed() || r.Target.File != "userprog/trial.go" {
		t.Errorf("%s was checked:\n%s", r.Target.File, r.Report())
	}
}

func TestTheShippedProgramsGetTheirVerdicts(t *testing.T) {
	for line, want := range map[string]verdict.Kind{
		"deadlock": verdict.Deadlock, "deadlock -ordered": verdict.Pass, "philosophers -seats 3": verdict.Deadlock,
		"philosophers -strategy ordered -seats 3 -meals 1": verdict.Pass, "order -trials 3": verdict.Pass,
		"prodcons -items 3 -consumers 1": verdict.Pass, "rw -readers 2 -writers 1 -rounds 1 -policy fair": verdict.Pass,
		"starve": verdict.FalseReport, "starve -queue fifo -turns 4": verdict.Pass, "condturns": verdict.Pass,
		"race": verdict.Unsupported, "invert": verdict.Unsupported, "busywait": verdict.Unsupported, "order -trials x": verdict.BadUsage,
	} {
		t.Run(line, func(t *testing.T) {
			t.Parallel()
			expectReport(t, runProgram(t, check.Checker{Root: ".."}, strings.Fields(line)...), want)
		})
	}
}

func TestTheManualsExampleShowsWhatTheManualSays(t *testing.T) {
	page, err := os.ReadFile("../docs/programming.md")
	if err != nil {
		t.Fatal(err)
	}
	example := regexp.MustCompile("(?s)```go\n(.*?)```").FindSubmatch(page)[1]
	c := check.Checker{Root: "..", Overlay: map[string][]byte{"userprog/hello.go": example}}
	expectReport(t, runProgram(t, c, "hello"), verdict.Pass)
	c.Overlay["userprog/hello.go"] = regexp.MustCompile(`\t+turn.Signal\(\)\n`).ReplaceAll(example, nil)
	if r := runProgram(t, c, "hello", "-threads", "2"); !strings.Contains(string(page), r.Report()) {
		t.Errorf("the page does not show:\n%s", r.Report())
	}
}

func TestTheReadmesExampleShowsWhatTheReadmeSays(t *testing.T) {
	page, err := os.ReadFile("../README.md")
	if err != nil {
		t.Fatal(err)
	}
	example := regexp.MustCompile("(?s)```go\n(.*?)```").FindSubmatch(page)[1]
	c := check.Checker{Root: "..", Overlay: map[string][]byte{"userprog/transfer.go": example}}
	if r := runProgram(t, c, "transfer"); r.Passed() || !strings.Contains(string(page), r.Report()) {
		t.Errorf("the README does not show:\n%s", r.Report())
	}
}

func TestAlikeThreadsAreSearchedOnce(t *testing.T) {
	const body = "s := sys.NewSemaphore(\"s\", 1); m := sys.NewMutex(\"m\"); n := 0\n" +
		"for i := range 4 { threads.Go(fmt.Sprint(\"T\", i), func() { s.Wait(); s.Signal(); m.Lock(); n++; m.Unlock() }) }"
	c := withProgram(body)
	reduced := runProgram(t, c, "trial")
	c.Exact = true
	if exact := runProgram(t, c, "trial"); !reduced.Passed() || !exact.Passed() || exact.States() < 12*reduced.States() {
		t.Errorf("got\n%s%s", reduced.Report(), exact.Report())
	}
}

// twoPreemptions fails only if T3 is stopped after its 4th store, and T11 after its 6th.
const twoPreemptions = `var a, b atomic.Int64; s := sys.NewSemaphore("s", 2); var sawA atomic.Bool
for i := range 16 { threads.Go(fmt.Sprint("T", i), func() {
	for round := range int64(8) {
		switch i {
		case 3: a.Store(round + 1); sys.Assert(round != 3 || b.Load() != 6 || !sawA.Load(), "in between")
		case 11: b.Store(round + 1); if round == 5 { sawA.Store(a.Load() == 4) }
		default: if round < 2 { s.Wait(); s.Signal() }
		}
	}
}) }`

func TestABugOfTwoPreemptionsIsFoundAmongSixteenThreads(t *testing.T) {
	t.Parallel()
	c := withProgram(twoPreemptions)
	c.States = 100_000
	first := runProgram(t, c, "trial")
	expectReport(t, first, verdict.Assertion, "in between")
	if rows := strings.Count(first.Report(), "\n"); rows > 30 {
		t.Errorf("the report has %d lines:\n%s", rows, first.Report())
	}
	if again := runProgram(t, c, "trial"); again.Report() != first.Report() {
		t.Errorf("two runs gave\n%s\nand\n%s", first.Report(), again.Report())
	}
}

func TestASampleSaysWhatItCoveredAndIsNoPass(t *testing.T) {
	t.Parallel()
	r := runProgram(t, check.Checker{Root: "..", States: 20_000}, "prodcons", "-items", "4")
	expectReport(t, r, verdict.Unfinished, "limit of 20000 states", "every schedule with ", "seeded random schedules")
	if r.Status() != abi.OutOfTime || r.Command() != "turnstile check -states 20000 prodcons -items 4" {
		t.Errorf("status %d, command %q", r.Status(), r.Command())
	}
}

func TestAScheduleThatCannotBeForcedSaysWhy(t *testing.T) {
	const bothAdd = "n := 0\nfor range 2 { threads.Go(\"T\", func() { v := n; %s; n = v + 1 }) }\nthreads.Run(); sys.Assert(n == %s, \"\")"
	for body, want := range map[string]string{
		bothOrders:                               "",
		fmt.Sprintf(bothAdd, "sys.Yield()", "2"): "",
		fmt.Sprintf(bothAdd, "", "2"):            "it switches away from T after userprog/trial.go:7, where there is no system call",
		fmt.Sprintf(bothAdd, "", "n"):            "the data race led to no failure",
	} {
		r := runProgram(t, withProgram(body), "trial")
		if got := r.Forced.Obstacle; !strings.HasPrefix(got, want) || (got == "") != (want == "") || r.Forced.Sources["userprog/trial.go"] == "" {
			t.Errorf("got %q, want %q, for\n%s", got, want, r.Report())
		}
	}
}

func TestAProgramsThreadCanBeSeenToStarve(t *testing.T) {
	const body = "s := sys.NewSemaphoreOf(abi.%s, \"s\", 1)\nfor _, name := range strings.Fields(\"A B C\") { threads.Go(name, func() { for { s.Wait(); s.Signal() } }) }"
	for kind, want := range map[string]verdict.Kind{"LIFOSemaphore": verdict.Starvation, "SpinSemaphore": verdict.Starvation, "Semaphore": verdict.Pass} {
		c := withProgram(fmt.Sprintf(body, kind))
		c.Starvation = true
		expectReport(t, runProgram(t, c, "trial"), want)
	}
}

func TestTheStandInForSysHasAllItsNames(t *testing.T) {
	declaration := regexp.MustCompile(`(?m)^(?:func (?:\((?:\w+ )?\*?([A-Z]\w*)\) )?|type )([A-Z]\w*)`)
	names := func(folder string) map[string]bool {
		found := map[string]bool{}
		files, _ := filepath.Glob(folder + "/*.go")
		for _, file := range files {
			source, _ := os.ReadFile(file)
			for _, match := range declaration.FindAllStringSubmatch(string(source), -1) {
				found[match[1]+"."+match[2]] = !strings.HasSuffix(file, "_test.go")
			}
		}
		return found
	}
	real, standIn := names("../userprog/sys"), names("guest/sys")
	for name, counts := range real {
		if counts && !standIn[name] {
			t.Errorf("check/guest/sys lacks %s", name)
		}
	}
	if !real["Semaphore.Wait"] {
		t.Errorf("found only %v", real)
	}
}
