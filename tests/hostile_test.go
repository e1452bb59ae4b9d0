package tests

import (
	"fmt"
	"testing"
	"time"

	"turnstile/abi"
)

func TestBadSystemCallsAreRefused(t *testing.T) {
	onEach(t, func(t *testing.T, cpus int) {
		s := boot(t, withGuest, cpus)
		before := s.resources()
		s.enter(fmt.Sprint("bad-calls ", cpus, " 100000")).says(`^not refused: 0$`)
		for seed := range 6 {
			s.enter(fmt.Sprint("forge ", 10*cpus+seed)).says(`killed: |SIGSEGV|fatal error`).neverSays("it was allowed")
		}
		for seed := range 4 {
			goWild(s, 10*cpus+seed)
		}
		s.enter("many 2 3").says(`^passed: 2$`)
		if after := s.resources(); after != before {
			t.Errorf("before: %s\nafter:  %s", before, after)
		}
	})
}

// goWild lets a program make random calls for a while. It may end in any way, or need stopping.
func goWild(s *screen, seed int) {
	s.t.Helper()
	s.press(fmt.Sprint("wild-calls ", seed, "\r"))
	s.await("going wild")
	time.Sleep(50 * time.Millisecond)
	s.interrupt()
}

// interrupt presses Ctrl-C, which may come too late, and returns what came before the prompt.
func (s *screen) interrupt() outcome {
	s.t.Helper()
	s.press("\x03ps\r")
	o := s.await("freepages=")
	s.await(prompt)
	return o
}

func TestRing3HasNoPrivilege(t *testing.T) {
	t.Parallel()
	s := boot(t, withGuest, 2)
	attempts := []string{"cli 0", "hlt 0", "out 0", "in 0", "wrmsr 0", "cr3 0", "swapgs 0", "int 0", fmt.Sprint("write ", abi.UserBase+0x1000)}
	for _, address := range []int{abi.KernelBase, abi.UserBase - 8, -1<<47 + abi.KernelBase} {
		attempts = append(attempts, fmt.Sprint("read ", address), fmt.Sprint("write ", address), fmt.Sprint("jump ", address))
	}
	for _, attempt := range attempts {
		s.enter("privileged "+attempt).says(`^control: 42$`, `SIGSEGV|sigpanic`).neverSays("it was allowed")
	}
	s.enter("many 2 3").says(`^passed: 2$`)
}
