package class

import (
	"bytes"
	"encoding/csv"
	"os"
	"regexp"
	"strconv"
	"strings"

	"turnstile/labs"
	"turnstile/labs/grader"
)

// csvVersion goes in every row's last column. It changes when a column's meaning does.
const csvVersion = "1"

func (c Class) writeCSV(path string, rows []Row) error {
	text := bytes.NewBufferString("\ufeff") // without it Excel misreads names that are not ASCII
	w := csv.NewWriter(text)
	w.UseCRLF = true
	records := [][]string{c.header()}
	for _, row := range rows {
		records = append(records, c.record(row))
	}
	if err := w.WriteAll(records); err != nil {
		return err
	}
	// An earlier file is replaced whole or not at all.
	if err := os.WriteFile(path+".new", text.Bytes(), 0o666); err != nil {
		return err
	}
	return os.Rename(path+".new", path)
}

func (c Class) header() []string {
	header := []string{"submission", "score", "out_of"}
	for _, lab := range c.Labs {
		header = append(header, "lab"+strconv.Itoa(lab.Number))
	}
	for _, part := range labs.Parts(c.Labs) {
		header = append(header, part.Name())
	}
	return append(header, "notes", "format")
}

func (c Class) record(row Row) []string {
	ofLabs, ofParts := make([]int, len(c.Labs)), make([]int, 0, len(labs.Parts(c.Labs)))
	var notes []string
	for i, lab := range row.Report.Labs {
		ofLabs[i], notes = lab.Score().Earned, append(notes, lab.Notes...)
		for _, part := range lab.Parts {
			if ofParts = append(ofParts, part.Score().Earned); part.Reason() != "" {
				notes = append(notes, part.Reason())
			}
		}
	}
	if row.Failure != "" {
		ofParts, notes = ofParts[:cap(ofParts)], []string{"NOT GRADED: " + row.Failure}
	}
	record := []string{asText(row.Name), strconv.Itoa(row.Report.Score().Earned), strconv.Itoa(labs.Points(c.Labs))}
	for _, points := range append(ofLabs, ofParts...) {
		record = append(record, strconv.Itoa(points))
	}
	return append(record, asText(strings.Join(notes, " | ")), csvVersion)
}

// formula matches where a spreadsheet would begin to calculate: at the start of a cell, or after
// a semicolon, which starts one in many locales.
var formula = regexp.MustCompile(`(^|;)([\pZ"]*[=+\-@＝＋－＠])`)

func asText(text string) string { return formula.ReplaceAllString(grader.Printable(text), "$1'$2") }
