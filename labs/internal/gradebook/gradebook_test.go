package gradebook

import (
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"turnstile/labs"
	"turnstile/labs/internal/download"
)

var lab = []labs.Lab{{Number: 1, Title: "Spinlocks", Parts: []labs.Part{{Searches: []labs.Search{{Points: 30}}}}}}

// from makes a download of submitters such as "NAME#ID", each of which is its own label.
func from(platform download.Platform, submitters ...string) download.Download {
	d := download.Download{Platform: platform}
	for _, label := range submitters {
		name, id, _ := strings.Cut(label, "#")
		d.Submissions = append(d.Submissions, download.Submission{Label: label, Students: []download.Student{{Name: name, ID: id}}})
	}
	return d
}

// fill gives the first submission 25 of 30, the second 24, and so on.
func fill(text, column string, d download.Download) (filled, account string, err error) {
	plan, err := prepare([]byte(text), column, lab, d)
	if err != nil {
		return "", "", err
	}
	outcomes := map[string]Outcome{}
	for i, s := range d.Submissions {
		outcomes[s.Label] = Outcome{Points: 25 - i}
	}
	file, lines, err := plan.Fill(outcomes)
	return string(file), strings.Join(append(plan.Describe(), lines...), "\n"), err
}

// A template is a gradebook in which {OLD>NEW} stands for a cell that is to change.
type template string

func (t template) sides() (before, after string) {
	for part := range strings.SplitSeq(string(t), "}") {
		same, change, _ := strings.Cut(part, "{")
		old, filled, _ := strings.Cut(change, ">")
		before, after = before+same+old, after+same+filled
	}
	return before, after
}

const canvas template = `Student,ID,SIS User ID,SIS Login ID,Section,Lab 10 (7),Lab 1: locks (8),Current Score
,,,,,,Manual Posting,
    Points Possible,,,,,20.00,10.00,(read only)
"Twin, É",11,s11,twin1,A,3.00,{>8.33},15.00
"Twin, É",12,s12,twin2,"A
and B",,{>8},
"Absent, A",13,s13,absent,A,,,
"Excused, E",14,s14,excused,A,,EX,
`

func TestOnlyTheMarksChange(t *testing.T) {
	for name, test := range map[string]struct {
		book     template
		column   string
		handedIn download.Download
		says     []string
	}{
		"Canvas": {
			book:     canvas,
			handedIn: from(download.Canvas, "twin#11", "twin#12", "excused#14", "absent#99"),
			says: []string{
				"out of 10, so the marks are scaled from 30", "absent#99: not in the gradebook",
				"no submission:\n  Absent, A 13 (line 7)", "(line 8): the gradebook says EX",
			},
		},
		"Gradescope to Canvas, whose own numbers are no student IDs": {
			book:     canvas,
			handedIn: from(download.Gradescope, "x#s11", "y#TWIN2", "z#13"),
			says:     []string{"z#13: not in the gradebook"},
		},
		"folders to Canvas": {
			book:     canvas,
			handedIn: from(download.NoPlatform, "11", "twin2", "é_twin"),
			says:     []string{"é_twin: could be line 4 or line 5"},
		},
		"decimal commas and semicolons": {
			book:     "sep=;\nStudent;ID;Spinlocks (8);Quiz (9)\nPoints\u00a0Possible;;1.000,00;5,00\nA;1;{>833,33};",
			handedIn: from(download.Canvas, "a#1"),
		},
		"decimal commas between commas": {
			book:     "Student,ID,Lab 1 (8)\nPoints Possible,,\"15,00\"\nA,1,{>\"12,5\"}\n",
			handedIn: from(download.Canvas, "a#1"),
		},
		"Blackboard": {
			book: `"Last Name"	"First Name"	"Username"	"Total [Total Pts: up to 30 Score] |1"	"Locks [Total Pts: 30 Score] |2"` + "\n" +
				`"É"	"Twin"	"s_1"	""	{"Needs Grading">"25"}` + "\n" + `"É"	"Twin"	"s_2"	""	{"">"24"}` + "\n",
			handedIn: from(download.Blackboard, "Twin É#s_1", "Twin É#S_2"),
		},
		"a Moodle worksheet": {
			book: "Identifier,Full name,Grade,Maximum Grade,Grade can be changed\nParticipant 11,Twin É,{3.00>25},30.00,Yes\n" +
				"Participant 12,Twin É,{24.00>24},30.00,Yes\nParticipant 13,O'Locked,,30.00,No\nParticipant 14,Other,,30.00,Yes\n",
			column:   "grade",
			handedIn: from(download.Moodle, "Twin É#11", "Twin É#12", "OLocked#13", "Team#14"),
			says:     []string{"replaced:\n  Twin É 11 (line 2): 3.00 is now 25", "the grade is locked", "Team#14: not in the gradebook"},
		},
		"Moodle groups": {
			book:     "Identifier,Full name,Group,Grade,Maximum grade\nParticipant 1,A,Team 1-2,{>25},30\nParticipant 2,B,Team 1-2,{>25},30\nParticipant 3,C,Team 2-1,,30\n",
			handedIn: from(download.Moodle, "Team 1-2#3"),
		},
		"Moodle's grades, by name": {
			book: "First name,Last name,Email address,Assignment: Locks (Real),Course total (Real)\nOnly,É,a@example.com,{->25},-\n" +
				"Twin,A,b@example.com,-,-\nTwin,A,c@example.com,-,-\nTwin,B,d@example.com,-,-\n",
			handedIn: from(download.Moodle, "Only É#1", "Twin A#2", "Twin B#3", "Twin B#4"),
			says:     []string{"1 were matched by name", "does not say what that column is out of", "Twin A#2: could be line 3 or line 4", "Twin B#4: one of 2 submissions"},
		},
	} {
		for form, e := range map[string]encoding.Encoding{
			"UTF-8": unicode.UTF8, "UTF-8 with a mark": unicode.UTF8BOM, "code page": charmap.Windows1252,
			"UTF-16": unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), "bare UTF-16": unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		} {
			for _, lineEnd := range []string{"\n", "\r\n", "\r"} {
				saved := func(text string) string {
					text, _ = e.NewEncoder().String(strings.ReplaceAll(text, "\n", lineEnd))
					return text
				}
				before, after := test.book.sides()
				got, account, err := fill(saved(before), test.column, test.handedIn)
				if err != nil || got != saved(after) {
					t.Fatalf("%s, in %s with %q: got %q, %v", name, form, lineEnd, got, err)
				}
				for _, want := range test.says {
					if !strings.Contains(account, want) {
						t.Fatalf("%s, in %s: want %q in\n%s", name, form, want, account)
					}
				}
			}
		}
	}
}

func TestAMistakeInTheGradebookIsNamed(t *testing.T) {
	const points = "\nPoints Possible,,"
	for _, test := range []struct{ book, column, want string }{
		{"", "", "it is empty"},
		{"PK\x03\x04", "", "export the gradebook as CSV"},
		{"Name,Mark\nA,1\n", "", `it begins "Name,Mark"`},
		{"Student,ID,Lab 1 (8)\n", "", "lists no students"},
		{"Student,ID,Lab 1 (8)\nA,B,1,\n", "", "line 2 has 4 cells"},
		{"Student,ID,Final Score\nA,1,\n", "", "no column for marks"},
		{"Student,ID,Lab 1 (8),Lab 1 quiz (9)\nA,1,,\n", "", "name one with -column:\n  \"Lab 1 (8)\"\n  \"Lab 1 quiz (9)\""},
		{"Student,ID,Lab 2 (8)\nA,1,\n", "", "not clear which column is for lab 1"},
		{"Student,ID,Lab 1 (8)\nA,1,4\n", "", "has marks already, as on line 2"},
		{"Student,ID,Lab 1 (8)\nA,1,\n", "Lab", `no column for marks is called "Lab"`},
		{"Student,ID,X (8),X (9)\nA,1,,\n", "x", "give -column a whole heading"},
		{"Student,ID,Lab 1 (8)" + points + "0.00\nA,1,\n", "", `has "0.00" points possible`},
		{"Student,ID,Lab 1 (8)" + points + "1.000\nA,1,\n", "", "can be read in two ways"},
		{"Student,ID,Lab 1 (8)\nA,1,\n", "", `has "" points possible`},
		{"Student,ID,Lab 1 (8)" + points + "30\nA,2,\n", "", "is it the same course's?"},
		{"Username,Lab 1 [Total Pts: 30 Letter] |2\n1,\n", "", "shown as Letter"},
		{"Username,Lab 1 [Total Pts: 30 Score] |2\n1,\n", "", "from Blackboard, and the submissions are from Canvas"},
		{"Identifier,Grade,Scale\nParticipant 1,,x\n", "", "graded on a scale"},
	} {
		if _, _, err := fill(test.book, test.column, from(download.Canvas, "a#1")); err == nil || !strings.Contains(err.Error(), test.want) {
			t.Errorf("%q: got %v; want %s", test.book, err, test.want)
		}
	}
}
