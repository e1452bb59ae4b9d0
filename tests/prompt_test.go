package tests

import (
	"regexp"
	"strings"
	"testing"

	"turnstile/abi"
	"turnstile/qemu"
)

func TestHelpCoversEveryProgram(t *testing.T) {
	t.Parallel()
	s := boot(t, shipped, 2)
	help := s.enter("help").says(`^  prodcons +\w`, `^  rw +\w`, `^  race +\w`, `^  halt +\w`)
	for _, match := range regexp.MustCompile(`(?m)^  (\w+) `).FindAllStringSubmatch(help.text, -1) {
		if name := match[1]; name != "halt" && name != "ps" {
			s.enter(name+" -h").says(`^`+name+`: \w`, `^  -\w+`).neverSays(`: ok `)
		}
	}
}

func TestMistakesAtThePromptAreNamed(t *testing.T) {
	t.Parallel()
	play(t, boot(t, shipped, 1), []scenario{
		{"frobnicate", []string{`no program "frobnicate"`}},
		{"prodcons -colour", []string{`not defined: -colour`}},
		{"prodcons stray", []string{`"stray" is not a flag`}},
		{"prodcons -slots 0", []string{`-slots: it must be a whole number from 1 to`}},
		{"prodcons -producers -3", []string{`-producers: it must be a whole number from 1 to 64`}},
		{"prodcons -items 99999999999999999999", []string{`-items: it must be`}},
		{"rw -policy nice", []string{`one of readers, writers, fair`}},
		{"race -lock peterson -threads 3", []string{`serves at most 2 threads`}},
		{"prodcons" + strings.Repeat(" -items 1", 100), []string{`too long: the limit is 255`}},
		{" \t prodcons   -items\t40  ", []string{`^prodcons: ok produced=40 `}},
	})
}

func TestLineEditing(t *testing.T) {
	t.Parallel()
	const up, down = "\x1b[A", "\x1b[B"
	play(t, boot(t, shipped, 2), []scenario{
		{"prodcons -items 499\x7f\b1", []string{`produced=41 `}},
		{"nonsense\x15prodcons -items 42", []string{`produced=42 `}},
		{up + up, []string{`produced=41 `}},
		{up + up + up + down + "0", []string{`produced=420 `}},
	})
}

func TestPipedCommandsRunToTheEndOfInput(t *testing.T) {
	t.Parallel()
	input := "\ufeffprodcons -items 31\r\n\r\n" + strings.Repeat(strings.Repeat(" ", 200)+"\n", 25) + "prodcons -items 32"
	runMachine(t, qemu.Machine{Image: shipped, CPUs: 2, Keys: strings.NewReader(input)}).exits(abi.OK).says(`produced=31 `, `produced=32 `)
	runMachine(t, qemu.Machine{Image: shipped, CPUs: 2, Keys: strings.NewReader("halt\nhelp\n")}).exits(abi.OK).neverSays(`prodcons`)
}

func TestCtrlPListsAndCtrlCStops(t *testing.T) {
	onEach(t, func(t *testing.T, cpus int) {
		s := boot(t, withGuest, cpus)
		s.press("queue-up\r")
		s.await("computing\n")
		s.press("\x10")
		s.await("freepages=").says(
			`^main +(running|ready|waiting) +\d +16 `, `^zed +blocked +\d +5 +waits for tickets$`,
			`^bob +blocked +\d +7 +waits for tickets$`, `^tickets +-3 +zed amy bob$`)
		s.press("\x03")
		s.await(prompt).says(`^\^C$`)
		s.enter("many 2 3").says(`^passed: 2$`)
	})
}
