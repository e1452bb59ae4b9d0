package tests

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"runtime"
	"testing"
	"time"

	"turnstile/abi"
)

var (
	soakRuns = flag.Int("soak", 0, "run this many programs in TestManyProgramsLeakNothing, at 1 to 8 CPUs on a busy host")
	soakSeed = flag.Uint64("seed", 1, "the seed of that test's choices")
)

// Each program of the mix, and how it must end if it is not interrupted.
func randomProgram(random *rand.Rand) (line, ending string) {
	between := func(least, most int) int { return least + random.IntN(most-least+1) }
	oneOf := func(words ...string) string { return words[random.IntN(len(words))] }
	switch choice := random.IntN(20); {
	case choice < 4:
		items := between(31, 600)
		return fmt.Sprintf("prodcons -producers %d -consumers %d -slots %d -items %d", between(1, 5), between(1, 5), between(1, 9), items),
			fmt.Sprintf("^prodcons: ok produced=%d consumed=%[1]d ", items)
	case choice < 7:
		return fmt.Sprintf("rw -policy %s -readers %d -writers %d -rounds %d", oneOf("readers", "writers", "fair"), between(1, 5), between(1, 3), between(11, 40)), "^rw: ok "
	case choice < 12:
		lock := oneOf("spinlock", "tas", "swap", "cas", "ticket", "bounded", "bakery", "sem", "spinsem", "binary", "counting", "mutex")
		return fmt.Sprintf("race -lock %s -threads %d -rounds %d", lock, between(1, 6), between(1, 40)), "^race: ok "
	}
	rest := [][2]string{
		{"race -lock none", "^race: BROKEN "}, {"race -lock peterson -rounds 40", "^race: ok "}, {"order -trials 2", "^order: ok "},
		{"busywait -ms 10", " blocking_us=0$"}, {"reorder -fence -rounds 10", "^reorder: ok "}, {"deadlock", "^deadlock: no thread"},
		{"deadlock -ordered", "^deadlock: ok "}, {"philosophers", "^deadlock: no thread"}, {"philosophers -strategy ordered -meals 9", "^philosophers: ok "},
		{"starve -turns 5", "^starve: BROKEN "}, {"starve -queue fifo -turns 5", "^starve: ok "}, {"invert", "^invert: BROKEN "},
		{"invert -inherit", "^invert: ok "}, {"bench -ms 1", "^bench: ok "},
	}[random.IntN(14)]
	return rest[0], rest[1]
}

func TestManyProgramsLeakNothing(t *testing.T) {
	t.Parallel()
	if *soakRuns == 0 {
		soak(t, 2, 200)
		return
	}
	for range runtime.NumCPU() {
		go func() {
			for t.Context().Err() == nil {
			}
		}()
	}
	for cpus := 1; cpus <= abi.MaxCPUs; cpus++ {
		t.Run(fmt.Sprint(cpus, "cpu"), func(t *testing.T) { soak(t, cpus, (*soakRuns+abi.MaxCPUs-1)/abi.MaxCPUs) })
	}
}

// soak runs programs in one boot, and interrupts a third of them at a random moment.
func soak(t *testing.T, cpus, runs int) {
	random := rand.New(rand.NewPCG(*soakSeed, uint64(cpus)))
	s := boot(t, shipped, cpus)
	before, interrupted := s.resources(), 0
	for n := 0; n < runs && !t.Failed(); n++ {
		line, ending := randomProgram(random)
		if random.IntN(3) != 0 {
			s.enter(line).says(ending)
			continue
		}
		s.press(line + "\r")
		s.await("\n")
		time.Sleep(time.Duration(random.IntN(30_000)) * time.Microsecond)
		s.interrupt().says(`^\^C$|`+ending, `^threads=0 semaphores=0 `).neverSays(`^(stuck|misuse|kernel panic)`)
		interrupted++
	}
	if after := s.resources(); after != before {
		t.Errorf("before: %s\nafter:  %s", before, after)
	}
	t.Logf("%d runs, %d with Ctrl-C; %s", runs, interrupted, before)
}
