package tests

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"testing"
	"time"

	"turnstile/abi"
	"turnstile/build"
	"turnstile/image"
	"turnstile/qemu"
)

func TestDeadlockNamesThreadsLocksAndLines(t *testing.T) {
	onEach(t, func(t *testing.T, cpus int) {
		run(t, withGuest, cpus, "mutex-cycle").exits(abi.Deadlock).says(
			`\Adeadlock: no thread can run$`,
			`^  main waits for B +`+inGuest(t, "hangs.go", "cycle-main")+` +B was last taken by other\n`+
				`  other waits for A +`+inGuest(t, "hangs.go", "cycle-other")+` +A was last taken by main$`)
		run(t, withGuest, cpus, "waitgroup-hang").exits(abi.Deadlock).says(
			`^  main waits for a Go channel`, `^  a goroutine waits for never +`+inGuest(t, "hangs.go", "goroutine-waits"))
	})
}

func TestASignalledThreadIsSaidToWaitForItsMutex(t *testing.T) {
	onEach(t, func(t *testing.T, cpus int) {
		place := inGuest(t, "hangs.go", "cond-wait")
		run(t, withGuest, cpus, "signalled-but-locked-out").exits(abi.Deadlock).says(
			`woken +blocks on M$`,
			`^  woken waits for M +`+place+` +M was last taken by main$`,
			`^  unwoken waits for C +`+place+`$`)
	})
}

func TestDeadlockNamesAFastSemaphoreAndItsCaller(t *testing.T) {
	t.Parallel()
	run(t, withGuest, 2, "fast-twice").exits(abi.Deadlock).says(
		`^  main waits for S +userprog/problems/fastsem/fastsem.go:\d+, from ` + inGuest(t, "hangs.go", "fast-twice") + ` +S is a fast semaphore`)
}

func TestWaitingIsNoDeadlock(t *testing.T) {
	onEach(t, func(t *testing.T, cpus int) {
		s := boot(t, withGuest, cpus)
		s.enter("only-asleep").says(`^woken$`)
		s.press("echo-line\r")
		s.await("reading\n")
		time.Sleep(200 * time.Millisecond) // room for a false alarm
		s.enter("hellp\x7fo").says(`^read "hello\\n"$`)
	})
}

func TestSpinningForASleeperIsNoAlarm(t *testing.T) {
	t.Parallel()
	run(t, withGuest, 1, "slow-holder").exits(abi.OK).says(`^released$`)
}

func TestEndlessSpinsAreReported(t *testing.T) {
	onEach(t, func(t *testing.T, cpus int) {
		s := boot(t, stuntman, cpus)
		o := s.enter(fmt.Sprint("stunt spin-masked ", cpus)).says(`^stuck: `)
		for cpu := range cpus {
			o.says(fmt.Sprintf(`^  cpu%d runs T\d in race.spinMasked +%s`, cpu, inRing0(t, "spin")))
		}
		switch cpus { // each takes the watchdog's whole patience, so they are shared out
		case 1:
			s.enter("stunt spin-in-handler 1").says(`^stuck: `, `in race.spinMasked +`+inRing0(t, "spin"))
		case 2:
			s.enter("stunt spin-twice 1").says(`^stuck: `, `runs T0 in sync.\(\*SpinLock\).Lock +sync/spinlock.go:\d+\n +called by race.Call `, `cpu\d is idle`)
		case 4:
			s.enter("spin-alone").says(`^stuck: `, `runs main in sync.\(\*SpinSemaphore\).Wait `, `main is trying to take S `)
		}
		s.enter("many 2 3").says(`^passed: 2$`)
	})
}

// A busy host can take a CPU away at any instruction, even inside an NMI. This kernel does that
// to an idle CPU that has found a program stuck, for as long as another program could take to start.
func TestALateVerdictDoesNotFallOnTheNextProgram(t *testing.T) {
	t.Parallel()
	const file, verdict = "sched/watchdog.go", "Stop(Ending{Cause: Spinning})"
	const heldUp = `if thisCPU().current.isIdle() {
		` + verdict + `
		for until := After(amd64.Second); stopped() || !running; amd64.Relax() {
			if amd64.Now() > until {
				break
			}
		}
		` + verdict + `
	}`
	text, err := os.ReadFile(filepath.Join(root, file))
	if err != nil || bytes.Count(text, []byte(verdict)) != 1 {
		t.Fatalf("%s must give its verdict in one place (%v)", file, err)
	}
	overlay := map[string][]byte{file: bytes.Replace(text, []byte(verdict), []byte(heldUp), 1)}
	im, err := build.Source{Root: root, Overlay: overlay}.Complete(t.Context(), image.Image{Program: withGuest.Program})
	if err != nil {
		t.Fatal(err)
	}
	s := boot(t, im, 4)
	s.enter("spin-alone").says(`^stuck: `)
	s.enter("only-asleep").says(`^woken$`)
}

func TestAThreadThatGoesOnHidesNoSpinWithInterruptsOff(t *testing.T) {
	t.Parallel()
	runMachine(t, qemu.Machine{Image: stuntman, CPUs: 2, Args: []string{"heartbeat", "spin-twice", "1"}}).
		exits(abi.Deadlock).says(`^stuck: `, `runs T0 in sync.\(\*SpinLock\).Lock `)
}

func TestPollingForACueThatNeverComesEndsInAReport(t *testing.T) {
	t.Parallel()
	runMachine(t, qemu.Machine{Image: withGuest, CPUs: 1, Seed: new(uint64), Args: []string{"no-cue"}}).
		exits(abi.Deadlock).says(`^  main waits for a cue that never came +tests/guest/hangs.go:`)
}

func TestAProgramStoppedInsideATickLeavesTheTimerWorking(t *testing.T) {
	t.Parallel()
	s := boot(t, stuntman, 1)
	s.enter("stunt lose-tick 1").says(`lost a tick$`)
	s.enter("handler-signals").says(`^woken: 50 `)
}

func TestTimeoutSaysWhereTheProgramIs(t *testing.T) {
	t.Parallel()
	runMachine(t, qemu.Machine{Image: withGuest, CPUs: 2, Args: []string{"compute"}, Timeout: 500 * time.Millisecond}).
		exits(abi.OutOfTime).says(`^timeout: the program is still running$`, `^  cpu0 `, `^  cpu1 `)
}

// Each misuse of a Mutex leaves mutex.go's own guard locked, so the next one also shows that
// the variables of sync/ start afresh.
func TestMisuseIsRefusedWithTheLockAndTheLine(t *testing.T) {
	onEach(t, func(t *testing.T, cpus int) {
		play(t, boot(t, stuntman, cpus), []scenario{
			{"unlock-free", []string{`^misuse: main unlocked a Mutex that is not held$`, `^  on M +` + inGuest(t, "hangs.go", "unlock-free")}},
			{"lock-twice", []string{`^misuse: main locked a Mutex that it already holds$`, `^  on M +` + inGuest(t, "hangs.go", "lock-twice")}},
			{"unlock-theirs", []string{`^misuse: thief unlocked a Mutex that another`, `^  on M +` + inGuest(t, "hangs.go", "unlock-theirs") + `.*taken by main$`}},
			{"end-holding", []string{`^misuse: quitter ended while it held a Mutex$`, `^  on M `}},
			{"stunt block-with-spinlock 1", []string{`^misuse: T0 blocked with another SpinLock held$`, `^  holding race.outer$`, inRing0(t, "block-with-spinlock")}},
			{"stunt block-in-handler 1", []string{`^misuse: an interrupt handler blocked`, inRing0(t, "block-in-handler")}},
			{"stunt wake-running 1", []string{`^misuse: T0 woke a thread that is not blocked$`, inRing0(t, "wake-running")}},
			{"stunt wake-nil 1", []string{`^misuse: T0 woke a thread that is not blocked$`, inRing0(t, "wake-nil")}},
			{"many 2 3", []string{`^passed: 2$`}},
		})
		run(t, withGuest, cpus, "lock-twice").exits(abi.Broken)
	})
}
