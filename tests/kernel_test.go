package tests

import (
	"bytes"
	"fmt"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/arch/x86/x86asm"

	"turnstile/abi"
	"turnstile/qemu"
	"turnstile/symbols"
	"turnstile/tests/ring0/stunt"
)

func TestEveryCPURunsThreads(t *testing.T) {
	t.Parallel()
	for cpus := 1; cpus <= abi.MaxCPUs; cpus++ {
		runMachine(t, qemu.Machine{Image: withGuest, CPUs: cpus, Args: []string{"every-cpu"}}).exits(abi.OK).
			says(`\ATurnstile: booting$`, fmt.Sprintf(`^Turnstile: %d CPUs? up$`, cpus), "^cpus: "+strings.Repeat("1", cpus)+"$")
	}
}

func TestTheImageBootsWithoutTheCommand(t *testing.T) {
	t.Parallel()
	for _, machine := range []string{"microvm", "pc"} {
		qemu := exec.CommandContext(t.Context(), "qemu-system-x86_64", "-machine", machine, "-cpu", "qemu64,+fsgsbase", "-smp", "2",
			"-display", "none", "-serial", "stdio", "-no-reboot", "-kernel", filepath.Join(root, "bin", "turnstile.img"))
		keys, _ := qemu.StdinPipe()
		s := newScreen(t, keys)
		qemu.Stdout, qemu.Stderr = s, s
		if err := qemu.Start(); err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() { qemu.Wait() })
		s.await(prompt).says("2 CPUs up")
		s.enter("prodcons -items 50").says("prodcons: ok produced=50 ")
	}
}

// scenario is a command of the guest's, and the patterns that its output must match.
type scenario struct {
	line string
	want []string
}

func play(t *testing.T, s *screen, scenarios []scenario) {
	t.Helper()
	for _, scenario := range scenarios {
		s.enter(scenario.line).says(scenario.want...)
	}
}

func TestSemaphores(t *testing.T) {
	onEach(t, func(t *testing.T, cpus int) {
		play(t, boot(t, withGuest, cpus), []scenario{
			{"arrival-order", []string{`^value -6: 012345\n012345\n543210$`}},
			{"blocked-is-free", []string{`^blocked used: 0 worker used some: true$`}},
			{"handler-signals", []string{`^woken: 50 value: 0 blocked: true$`}},
			{"binary-caps", []string{`^passed: 1$`}},
			{"condition", []string{`^woken: 0 1 4$`}},
			{"many 64 256", []string{`^passed: 64$`}},
		})
	})
}

func TestPriorityInheritance(t *testing.T) {
	onEach(t, func(t *testing.T, cpus int) {
		play(t, boot(t, withGuest, cpus), []scenario{
			{"higher-runs-at-once", []string{`^high main main low main$`}},
			{"higher-preempts", []string{`^preempted: true$`}},
			{"two-waiters", []string{`^18 20 higher lower 16$`}},
			{"two-mutexes", []string{`^20 20 16 20 18 16$`}},
			{"chain", []string{`^3 6 9 12 15 18 21 t1@21 t2@21 t3@21 t4@21 t5@21 t6@21 t7@21 0$`}},
			{"lowered-base", []string{`^12 waiter 3$`}},
			{"handed-over", []string{`^25 late$`}},
		})
	})
}

func TestEqualsTakeTurnsInAFixedOrder(t *testing.T) {
	t.Parallel()
	run(t, stuntman, 1, "stunt take-turns 3").exits(abi.OK).says(`^wrong: 0$`)
}

func TestRing0(t *testing.T) {
	onEach(t, func(t *testing.T, cpus int) {
		s := boot(t, stuntman, cpus)
		for _, stunt := range []string{"nesting 1", "block-masked 1", "wrap 2", "preempted 2"} {
			s.enter("stunt " + stunt).says(`^wrong: 0$`)
		}
	})
}

func TestTheGoRuntime(t *testing.T) {
	onEach(t, func(t *testing.T, cpus int) {
		play(t, boot(t, withGuest, cpus), []scenario{
			{"collect", []string{`^sum: 199980000$`}},
			{"recover", []string{`nil pointer dereference$`, `integer divide by zero$`}},
			{"go-panic", []string{`^panic: the guest gives up$`, `^goroutine 1 `, inGuest(t, "runtime.go", "go-panic")}},
		})
	})
}

// proc/linux/patrol.go tells what could go wrong. A seed lets the timer strike at any instruction.
func TestTheRuntimeCanStopThreadsOnTheirWayToBlock(t *testing.T) {
	t.Parallel()
	m := qemu.Machine{Image: withGuest, CPUs: 1, Seed: new(uint64(1)), Args: []string{"stop-the-world", "3000"}, Quiet: true}
	runMachine(t, m).exits(abi.OK).says(`^stops: 3000$`)
}

func TestLimitsAreNamedAndThePromptGoesOn(t *testing.T) {
	t.Parallel()
	s := boot(t, withGuest, 2)
	before := s.resources()
	play(t, s, []scenario{
		{"return-memory", []string{`^stale: 0$`}},
		{"hog-memory", []string{`^out of memory: the machine has 512 MiB$`}},
		{"many 200 256", []string{`out of threads at T159: the limit is 160 `}},
		{"many 1 2000", []string{`out of semaphores at S1024: the limit is 1024,`}},
		{"hog-threads", []string{`^out of threads: the limit is 503,`}},
		{"many 2 3", []string{`^passed: 2$`}},
	})
	if after := s.resources(); after != before {
		t.Errorf("before: %s\nafter:  %s", before, after)
	}
}

func TestKernelPanicsShowWhereTheyHappened(t *testing.T) {
	t.Parallel()
	for n, c := range []struct {
		stunt string
		want  []string
	}{
		{"panic", []string{`the stunt gives up$`, `in thread T0$`, `race.giveUp +` + inRing0(t, "panic") + `\n +race.Call +` + inRing0(t, "caller")}},
		{"nil", []string{`nil pointer dereference$`, `race.Call +` + inRing0(t, "nil")}},
		{"index", []string{`index out of range$`, `race.Call +` + inRing0(t, "index")}},
		{"divide", []string{`division by zero$`, `race.Call +` + inRing0(t, "divide")}},
		{"overflow", []string{`stack overflow.*\n  on cpu.*\n +race.recurse +` + inRing0(t, "overflow"), `at least \d+ times`}},
		{"panic-in-handler", []string{`the stunt gives up$`, `sched.Tick +sched/timer.go:`}},
	} {
		run(t, stuntman, []int{1, 2, 4}[n%3], "stunt "+c.stunt+" 1").exits(abi.Panic).says(`\Akernel panic: `).says(c.want...)
	}
}

func TestASwitchThatBreaksAnInvariantPanics(t *testing.T) {
	t.Parallel()
	expect := func(way int, place, need string) {
		run(t, stuntman, 1, fmt.Sprint("stunt panic 1 ", way)).exits(abi.Panic).says(`\Akernel panic: a switch needs `+need+`$`, inRing0(t, place))
	}
	expect(stunt.BySwitchWithLock, "switch-with-lock", "the scheduler's lock, and no other")
	expect(stunt.BySwitchToBlocked, "switch-to-blocked", "a thread that is ready")
}

func TestAnInterruptOnANearlyFullStackIsNotBlamedForTheOverflow(t *testing.T) {
	t.Parallel()
	run(t, stuntman, 1, fmt.Sprint("stunt overflow 1 ", stunt.WithTicks)).exits(abi.Panic).
		says(`\Akernel panic: stack overflow.*\n  on cpu.*\n +race.recurseWithTicks +` + inRing0(t, "overflow-with-ticks"))
}

func TestAHandlerThatOverflowsTheStackIsReported(t *testing.T) {
	t.Parallel()
	run(t, stuntman, 2, fmt.Sprint("stunt overflow 1 ", stunt.InHandler)).exits(abi.Panic).
		says(`\Akernel panic: stack overflow.*\n  on cpu.*\n +race.recurse +` + inRing0(t, "overflow"))
}

func TestLocksUseTheRealInstructions(t *testing.T) {
	t.Parallel()
	kernel, err := symbols.Open(shipped.Kernel)
	if err != nil {
		t.Fatal(err)
	}
	// Gather the instructions of each function of arch/amd64, wherever it has been inlined.
	found := map[string][]string{}
	for _, function := range kernel.Functions() {
		if !strings.HasPrefix(function.Name, "turnstile/sync.") && !strings.HasPrefix(function.Name, "turnstile/arch/amd64.") {
			continue
		}
		for pc, inst := range kernel.Instructions(function.Entry, function.End) {
			if slices.Contains([]x86asm.Op{x86asm.BTS, x86asm.XCHG, x86asm.CMPXCHG, x86asm.XADD, x86asm.MFENCE, x86asm.CLI, x86asm.STI}, inst.Op) {
				for _, frame := range kernel.Frames(pc) {
					found[frame.ShortName()] = append(found[frame.ShortName()], inst.String())
				}
			}
		}
	}
	for function, want := range map[string]string{
		"amd64.testAndSet": "LOCK BTS", "amd64.(*Word).Swap": "XCHG", "amd64.(*Word).CompareAndSwap": "LOCK CMPXCHG",
		"amd64.(*Word).FetchAndAdd": "LOCK XADD", "amd64.Fence": "MFENCE", "amd64.cli": "CLI", "amd64.sti": "STI",
	} {
		if !strings.Contains(strings.Join(found[function], ";"), want) {
			t.Errorf("%s has %v, and no %s", function, found[function], want)
		}
	}
	if stores := found["amd64.(*Word).Store"]; stores != nil {
		t.Errorf("Store must be no fence, and has %v", stores)
	}
}

func TestStandardInputAndOutputAreBytes(t *testing.T) {
	t.Parallel()
	var data []byte
	for n := range 6000 { // more than the kernel's buffer, with every control key in it
		data = append(data, byte(n*7))
	}
	o := runMachine(t, qemu.Machine{Image: withGuest, CPUs: 2, Args: []string{"cat"}, Quiet: true, Stdin: bytes.NewReader(data)}).exits(abi.OK)
	if o.text != string(data) {
		t.Errorf("%d bytes went in, and %d others came out", len(data), len(o.text))
	}
}

func TestNarrationNamesTheMutexThatACondsWaitReleases(t *testing.T) {
	t.Parallel()
	run(t, withGuest, 2, "cond-hands-over").exits(abi.OK).says(`main +wakes other through M$`, `other +wakes main through C$`)
}
