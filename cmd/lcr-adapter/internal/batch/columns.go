package batch

import (
	"encoding/csv"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"
)

// titles are what a header calls the columns of a question.
var titles = [3]string{"from", "to", "path"}

// otherTitles show that a line is meant as a header, though they name no column.
var otherTitles = []string{"source", "target", "start", "end", "subject", "object"}

// answerTitles name the column that goes first in [Question.Rest].
var answerTitles = []string{"answer", "expected"}

// A layout says how the lines of a file are split, and which columns matter.
type layout struct {
	separator rune
	// columns has the places of from, to and path, and answer that of the answer, or -1.
	columns [3]int
	answer  int
	fields  []string
	// records reads line, unless the separator is a tab.
	records *csv.Reader
	line    strings.Reader
}

func defaultLayout() *layout { return &layout{separator: '\t', columns: [3]int{0, 1, 2}, answer: -1} }

// readHeader returns nil for a line that is no header. Only the first line can be a header that lacks a title.
func readHeader(line string, first bool) (*layout, error) {
	l := &layout{separator: '\t'}
	if i := strings.IndexAny(line, ",;"); i >= 0 && !strings.Contains(line, "\t") {
		l.separator = rune(line[i])
	}
	cells := strings.Split(strings.ToLower(line), string(l.separator))
	for i, cell := range cells {
		cells[i] = strings.TrimFunc(cell, func(c rune) bool { return c == '"' || unicode.IsSpace(c) })
	}
	var missing []string
	var ambiguous error
	for i, title := range titles {
		l.columns[i] = slices.Index(cells, title)
		if l.columns[i] < 0 {
			missing = append(missing, title)
		} else if slices.Contains(cells[l.columns[i]+1:], title) {
			ambiguous = fmt.Errorf("the header has more than one column %q: rename the others", title)
		}
	}
	l.answer = slices.IndexFunc(cells, func(cell string) bool { return slices.Contains(answerTitles, cell) })
	switch {
	case len(missing) == 0:
		return l, ambiguous
	case first && resemblesHeader(cells):
		return nil, fmt.Errorf("the header has no column %q: want from, to and path, in any order", missing[0])
	}
	return nil, nil
}

// resemblesHeader wants two titles, and no path in the third column, since nodes may be named "from" and "to" too.
func resemblesHeader(cells []string) bool {
	own, other := 0, 0
	for _, cell := range cells {
		if slices.Contains(titles[:], cell) {
			own++
		} else if slices.Contains(otherTitles, cell) {
			other++
		}
	}
	return (own >= 2 || own == 1 && other >= 2) && (len(cells) < 3 || !strings.ContainsFunc(cells[2], isPathSyntax))
}

func isPathSyntax(c rune) bool {
	return !unicode.IsLetter(c) && !unicode.IsDigit(c) && !strings.ContainsRune(" _-", c)
}

// hasPathTitle is a quick test that every header passes.
func hasPathTitle(line string) bool {
	for i := range len(line) - len("path") + 1 {
		if line[i]|0x20 == 'p' && line[i+1]|0x20 == 'a' && strings.EqualFold(line[i:i+len("path")], "path") {
			return true
		}
	}
	return false
}

// split returns fields that are valid until the next call.
func (l *layout) split(line string) ([]string, error) {
	if l.separator == '\t' {
		l.fields = slices.AppendSeq(l.fields[:0], strings.SplitSeq(line, "\t"))
		return l.fields, nil
	}
	l.line.Reset(line)
	if l.records == nil {
		l.records = csv.NewReader(&l.line)
		l.records.Comma, l.records.FieldsPerRecord, l.records.ReuseRecord = l.separator, -1, true
	}
	fields, err := l.records.Read()
	if failure, isCSV := errors.AsType[*csv.ParseError](err); isCSV {
		return nil, fmt.Errorf("column %d: %w", failure.Column, failure.Err)
	}
	return fields, err
}

func (l *layout) parse(line string) (Question, error) {
	fields, err := l.split(line)
	if err != nil {
		return Question{}, err
	}
	if want := slices.Max(l.columns[:]) + 1; len(fields) < want {
		return Question{}, l.tooFewColumns(line, len(fields), want)
	}
	// Spaces may be part of a node's name, so only the path is trimmed.
	question := Question{From: fields[l.columns[0]], To: fields[l.columns[1]], Path: strings.TrimSpace(fields[l.columns[2]]), Rest: l.rest(fields)}
	if l.separator == '\t' {
		question.unquote()
	}
	switch {
	case !isText(question.From) || !isText(question.To) || !isText(question.Path):
		return Question{}, errNotText
	case question.From == "" || question.To == "" || question.Path == "":
		return Question{}, fmt.Errorf("want from, to and path separated by single %s, found an empty column", separatorNames[l.separator])
	}
	return question, nil
}

var separatorNames = map[rune]string{'\t': "tabs", ',': "commas", ';': "semicolons"}

func (l *layout) tooFewColumns(line string, found, want int) error {
	if !isText(line) {
		return errNotText
	}
	remedy := ""
	if found == 1 && l.separator == '\t' && (strings.Count(line, ",") >= 2 || strings.Count(line, ";") >= 2) {
		remedy = ": a file with commas or semicolons needs a header, such as from,to,path"
	}
	return fmt.Errorf("want from, to and path separated by %s, found %d of %d columns%s", separatorNames[l.separator], found, want, remedy)
}

func (l *layout) rest(fields []string) string {
	rest := make([]string, 0, 4)
	for i, field := range fields {
		if i == l.answer {
			rest = slices.Insert(rest, 0, field)
		} else if !slices.Contains(l.columns[:], i) {
			rest = append(rest, field)
		}
	}
	return strings.Join(rest, "\t")
}
