// Package table reads a table of edges, whose nodes and labels are plain strings.
//
// The table has the header from, label, to, and perhaps from_classes, to_classes, with commas or
// tabs between the cells. Both kinds quote as RFC 4180 says. Anything else is an error, and
// nothing is guessed.
package table

import (
	"bufio"
	"bytes"
	"encoding/csv"
	"errors"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
)

const readBytes = 64 << 10

// A table has the first edgeCells columns of the header, or all.
var header = []string{"from", "label", "to", "from_classes", "to_classes"}

const edgeCells = 3

// A Decoder passes each row on as a statement of the default graph, unless the table has
// classes and the handler is a [ClassHandler].
type Decoder struct{}

// Decode implements [rdf.Decoder].
func (Decoder) Decode(document rdf.Document, into rdf.Handler) error {
	rows, err := openRows(document.Text)
	if err != nil {
		return err
	}
	if classified, ok := into.(ClassHandler); ok && rows.columns > edgeCells {
		return decodeClassified(rows, classified)
	}
	var s rdf.Statement
	for {
		cells, err := rows.next()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		s.Subject, s.Predicate, s.Object = append(s.Subject[:0], cells[0]...), append(s.Predicate[:0], cells[1]...), append(s.Object[:0], cells[2]...)
		into.Statement(&s)
	}
}

// rows reads the rows after the header.
type rows struct {
	parser  *csv.Reader
	text    *recorder
	columns int
	// keepCR is false if the lines end in CRLF. A program that converted them did so inside the cells too.
	keepCR bool
}

func openRows(text io.Reader) (*rows, error) {
	head := make([]byte, len("from,"))
	n, err := io.ReadFull(text, head)
	if err != nil && !errors.Is(err, io.EOF) && !errors.Is(err, io.ErrUnexpectedEOF) {
		return nil, err
	}
	r := &rows{text: &recorder{from: io.MultiReader(bytes.NewReader(head[:n]), text)}}
	r.parser = csv.NewReader(bufio.NewReaderSize(r.text, readBytes))
	r.parser.FieldsPerRecord, r.parser.ReuseRecord = -1, true
	if string(head) == "from\t" {
		r.parser.Comma = '\t'
	}
	cells, row, err := r.read()
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	if !slices.Equal(cells, header[:edgeCells]) && !slices.Equal(cells, header) {
		return nil, rdf.Position{Line: 1, Column: 1}.Errorf(rdf.Refuse, "an edge table starts with the header from, label, to, and perhaps from_classes, to_classes, with commas or tabs between")
	}
	r.columns, r.keepCR = len(cells), !bytes.HasSuffix(row, []byte("\r\n"))
	return r, nil
}

// read returns the cells of a row, and the text that they were read from.
func (r *rows) read() (cells []string, row []byte, err error) {
	cells, err = r.parser.Read()
	if err == nil {
		return cells, withoutBlankLines(r.text.take(r.parser.InputOffset())), nil
	}
	if malformed, ok := errors.AsType[*csv.ParseError](err); ok {
		cause := "a quote in this row is not closed, or text follows it"
		if errors.Is(err, csv.ErrBareQuote) {
			cause = "a cell that holds a quote must be in quotes, with that quote doubled"
		}
		err = rdf.Position{Line: int64(malformed.StartLine), Column: 1}.Errorf(rdf.Refuse, "%s", cause)
	}
	if errors.Is(err, errLongRow) {
		err = rdf.Position{Line: r.text.linesTaken + 1, Column: 1}.Errorf(rdf.Refuse, "%v", err)
	}
	return nil, nil, err
}

// next returns the three names of an edge, and the cells of classes. Those may be missing,
// as editors and spreadsheets drop empty cells at the end of a line.
func (r *rows) next() ([]string, error) {
	cells, row, err := r.read()
	switch {
	case err != nil:
		return nil, err
	case len(cells) > r.columns && r.columns > edgeCells:
		return nil, r.errorf("the row has %d cells, but the header has %d", len(cells), r.columns)
	case len(cells) < edgeCells || len(cells) > r.columns:
		return nil, r.errorf("the row has %d cells, but an edge has three: from, label and to", len(cells))
	case !utf8.Valid(row):
		return nil, r.errorf("%s", rdf.NotUTF8(row[rdf.FirstInvalid(row)]))
	case cells[1] == "":
		return nil, r.errorf("the row has no label")
	case cells[0] != "" && cells[2] != "" && bytes.IndexByte(row, '\r') < 0:
		return cells, nil
	}
	// The parser does not tell an empty name from a missing one, and turns a quoted CRLF into LF.
	for i, written := range splitRow(row, byte(r.parser.Comma)) {
		if written == "" && i < edgeCells {
			return nil, r.errorf(`the cell under %q is empty; write "" for a node whose name is empty`, header[i])
		}
		if r.keepCR && strings.HasPrefix(written, `"`) {
			cells[i] = strings.ReplaceAll(written[1:strings.LastIndexByte(written, '"')], `""`, `"`)
		}
	}
	return cells, nil
}

func (r *rows) errorf(format string, arguments ...any) error {
	line, _ := r.parser.FieldPos(0)
	return rdf.Position{Line: int64(line), Column: 1}.Errorf(rdf.Refuse, format, arguments...)
}

// withoutBlankLines removes those that the parser has skipped before a row.
func withoutBlankLines(row []byte) []byte {
	for row[0] == '\n' || bytes.HasPrefix(row, []byte("\r\n")) {
		row = row[1:]
	}
	return row
}

// splitRow returns the cells of a well-formed row with their quotes.
func splitRow(row []byte, separator byte) (cells []string) {
	row = bytes.TrimSuffix(bytes.TrimSuffix(row, []byte("\n")), []byte("\r"))
	start, quoted := 0, false
	for i, c := range row {
		if c == '"' {
			quoted = !quoted
		} else if c == separator && !quoted {
			cells, start = append(cells, string(row[start:i])), i+1
		}
	}
	return append(cells, string(row[start:]))
}
