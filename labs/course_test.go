package labs_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	. "turnstile/labs"
)

// checkoutWith has the problem barrier, and the given files.
func checkoutWith(t *testing.T, files map[string]string) string {
	root := t.TempDir()
	if err := os.CopyFS(filepath.Join(root, "userprog/problems/barrier"), os.DirFS("../userprog/problems/barrier")); err != nil {
		t.Fatal(err)
	}
	for name, text := range files {
		if err := os.WriteFile(filepath.Join(root, name), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	return root
}

func outline(c Course) (text string) {
	for _, lab := range c.Labs {
		text += fmt.Sprintf("%d %s %d needs %v; ", lab.Number, lab.Title, lab.Points(), lab.Needs)
	}
	return text
}

func TestWithNoFileTheCourseIsTheUsualFive(t *testing.T) {
	course, err := CourseOf(checkoutWith(t, nil))
	if err != nil || len(course.Labs) != 5 {
		t.Fatalf("got %s (%v)", outline(course), err)
	}
	if Points(course.Labs) != 100 || !slices.Equal(course.Labs[4].Needs, []int{1, 3}) {
		t.Errorf("got %s", outline(course))
	}
}

func TestACourseFileIsReadHoweverItWasSaved(t *testing.T) {
	const text = "give = ['semaphore.go']\n[[lab]]\ntitle = 'Zoë'\nfiles = ['sync/spinlock.go', 'tas']\n[lab.points]\ntas = 5\n" +
		"[[lab]]\nnumber = 7\ntitle = 'Two'\nproblems = ['barrier']\n"
	wide := "\xff\xfe"
	for _, unit := range utf16.Encode([]rune(text)) {
		wide += string([]byte{byte(unit), byte(unit >> 8)})
	}
	for _, saved := range []string{text, "\ufeff" + strings.ReplaceAll(text, "\n", "\r\n"), strings.ReplaceAll(text, "\n", "\r"), wide} {
		course, err := CourseOf(checkoutWith(t, map[string]string{CourseFile: saved}))
		if want := "1 Zoë 12 needs []; 7 Two 10 needs [1]; "; outline(course) != want {
			t.Errorf("%q gives %s (%v); want %s", saved, outline(course), err, want)
		}
	}
}

func TestAMistakeInTheCourseFileIsNamedWithItsLine(t *testing.T) {
	const lab = "[[lab]]\ntitle = 'One'\n"
	const twoLabs = lab + "files = ['tas']\n\n" + lab
	for text, want := range map[string]string{
		"":                                   ":1: there is no [[lab]]",
		"# A course\nversion = 2":            ":2: this is version 2",
		"[lab]\ntitle = 'One'":               ":1: ",
		lab + "files = [tas]":                ":3: ",
		lab + "file = ['tas']":               ":3: there is no setting lab.file",
		lab + "files = 'tas'":                ":3: lab.files must be a list",
		lab + "give = ['tas']":               ":3: there is no setting lab.give",
		lab:                                  ":1: lab 1 needs files or problems",
		"\n[[lab]]\nfiles = ['tas']":         ":2: lab 1 needs a title",
		lab + "files = [\n'tas',\n'tsa',\n]": `:5: there is no file "tsa"`,
		lab + "problems = ['tas']":           `:3: there is no problem "tas"; there are: barrier`,
		lab + "files = ['counting']":         `:3: counting cannot work without "spinlock", "binary"`,
		"give = ['tas']\n" + twoLabs:         ":4: tas is already assigned or given, on line 1",
		twoLabs + "files = ['tas.go']":       ":7: tas.go is already assigned or given, on line 3",
		twoLabs + "number = 1":               ":7: the labs' numbers must rise",

		twoLabs + "files = ['cas']\npoints = { tas = 3 }":           ":8: tas has points, but is not among",
		twoLabs + "files = ['cas']\npoints = 20":                    ":8: lab.points must be a table",
		twoLabs + "files = ['cas']\n[lab.points]\n\ncas = -3":       ":10: the points of cas must be from 1",
		twoLabs + "files = ['cas']\npoints.cas = 2.5":               ":8: lab.points.cas must be a whole number",
		twoLabs + "files = ['cas']\npoints.cas = 1":                 ":8: cas has 2 checks",
		lab + "files = ['binary']\n" + lab + "files = ['spinlock']": ":3: binary cannot work without",
		"lab = [\n{ title = 'One', files = ['x'] },\n]":             `:2: there is no file "x"`,
	} {
		_, err := CourseOf(checkoutWith(t, map[string]string{CourseFile: text}))
		if err == nil || !strings.HasPrefix(err.Error(), CourseFile+want) {
			t.Errorf("%q gives %v; want %s", text, err, want)
		}
	}
}

func TestAMistakeInAProblemIsNamedWithItsLine(t *testing.T) {
	const settings = "userprog/problems/barrier/problem.toml"
	const solution = "userprog/problems/barrier/barrier.go"
	const first = "[[test]]\ncheck = 'barrier'\npoints = 1\n[[test]]\n"
	for _, c := range []struct{ file, text, want string }{
		{settings, first + "run = 'barrier'", ":4: a test needs points"},
		{settings, first + "points = 1\nrun = 'barier'", `:6: there is no program "barier"`},
		{settings, first + "points = 1\ncheck = 'barrier-hidden'", ":6: barrier-hidden is in hidden/"},
		{settings, first + "points = 1\nrun = 'barrier'\ncpus = 9", ":7: cpus must be from 1 to 8"},
		{settings, first + "points = 1", ":4: a test needs a command"},
		{settings, "imports = ['os']", `:1: a problem can allow sync/atomic, but not "os"`},
		{settings, "[[test]]\nrun = 'barrier'\npoints = 1", ":1: a problem needs a [[test]] with a check"},
		{solution, "package barrier\ntype Barrier struct{}\nconst Most = 3", ":3: a solution exports one struct type"},
	} {
		course, _ := CourseOf(checkoutWith(t, map[string]string{c.file: c.text}))
		if _, _, err := course.Alone("barrier"); err == nil || !strings.HasPrefix(err.Error(), c.file+c.want) {
			t.Errorf("%q gives %v; want %s", c.text, err, c.want)
		}
	}
}

func TestAFilesPointsAreSharedAmongAllItsChecks(t *testing.T) {
	for total := 5; total <= 60; total++ {
		text := fmt.Sprintf("give = ['spinlock', 'semaphore']\n[[lab]]\ntitle = 'One'\nfiles = ['mutex']\npoints.mutex = %d", total)
		course, err := CourseOf(checkoutWith(t, map[string]string{CourseFile: text}))
		if err != nil {
			t.Fatal(err)
		}
		checks := course.Labs[0].Parts[0].Checks()
		for i, usual := range All[4].Parts[0].Checks() {
			isExact := total%14 != 0 || checks[i].Points == usual.Points*total/14
			if checks[i].Points < 1 || !isExact || course.Labs[0].Points() != total {
				t.Fatalf("%d points are shared as %v", total, checks)
			}
		}
	}
}
