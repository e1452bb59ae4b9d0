package gradescope

import (
	"encoding/json"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"turnstile/labs/grader"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// readResults reads results.json by the specification's names, not by this package's types.
func readResults(t *testing.T, path string) (top map[string]any, tests []map[string]any) {
	t.Helper()
	text, err := os.ReadFile(path)
	must(t, err)
	must(t, json.Unmarshal(text, &top))
	list, _ := top["tests"].([]any)
	for _, test := range list {
		tests = append(tests, test.(map[string]any))
	}
	delete(top, "tests")
	return top, tests
}

func TestResultsFollowTheSpecification(t *testing.T) {
	path := filepath.Join(t.TempDir(), "results.json")
	must(t, WriteResults(path, grader.Report{Labs: []grader.LabReport{{Number: 3, Parts: []grader.PartReport{
		{File: "sync/a.go", Checks: []grader.Check{{Points: 2, Passed: true}}},
		{File: "sync/b.go", Checks: []grader.Check{{Points: 1, Passed: true}, {Points: 4, Reason: "panic", Evidence: "<b>\"\xff"}}},
	}}}}))
	top, tests := readResults(t, path)
	if want := map[string]any{
		"score": 3.0, "output": "lab 3: 3/7\nscore: 3/7",
		"output_format": "text", "test_output_format": "text", "test_name_format": "text",
	}; !reflect.DeepEqual(top, want) {
		t.Errorf("got %v; want %v", top, want)
	}
	if output := tests[1]["output"].(string); !strings.Contains(output, "<b>\"\ufffd") {
		t.Errorf("the evidence is not in %q", output)
	}
	for _, test := range tests {
		delete(test, "output")
	}
	if want := []map[string]any{
		{"number": "3.1", "name": "sync/a.go", "score": 2.0, "max_score": 2.0, "status": "passed"},
		{"number": "3.2", "name": "sync/b.go", "score": 1.0, "max_score": 5.0, "status": "failed"},
	}; !reflect.DeepEqual(tests, want) {
		t.Errorf("got %v; want %v", tests, want)
	}
}
