package rdftest

import (
	"errors"
	"fmt"
	"io"
	"reflect"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf8"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
)

// A Quad is a subject, a predicate, an object and a graph name or "".
type Quad [4]string

// A Result is the outcome of decoding a document. It is an [rdf.Handler].
type Result struct {
	Quads  []Quad
	Report rdf.Report
	Err    error
}

// Statement implements [rdf.Handler].
func (r *Result) Statement(s *rdf.Statement) {
	r.Quads = append(r.Quads, Quad{string(s.Subject), string(s.Predicate), string(s.Object), string(s.Graph)})
}

// Prefix implements [rdf.Handler].
func (*Result) Prefix(string, string) {}

// Base implements [rdf.Handler].
func (*Result) Base(string) {}

// String gives the statements as N-Quads.
func (r Result) String() string {
	var text strings.Builder
	for _, q := range r.Quads {
		text.WriteString(strings.TrimSuffix(strings.Join(q[:], " "), " ") + " .\n")
	}
	return text.String()
}

// A Counter is an [rdf.Handler] that keeps only the number of statements.
type Counter struct {
	Result
	Statements int
}

// Statement implements [rdf.Handler].
func (c *Counter) Statement(*rdf.Statement) { c.Statements++ }

// Decode reads a text, with the settings of the document, whole and in pieces of
// several sizes. It fails the test unless the result is the same each time, and
// any error is a proper syntax error.
func Decode(t testing.TB, decoder rdf.Decoder, document rdf.Document, text string) Result {
	t.Helper()
	run := func(reader io.Reader) (result Result) {
		document.Text, document.Report = reader, &result.Report
		result.Err = decoder.Decode(document, &result)
		return result
	}
	whole := run(strings.NewReader(text))
	for _, cut := range []func(io.Reader) io.Reader{iotest.OneByteReader, iotest.DataErrReader} {
		if pieces := run(cut(strings.NewReader(text))); !reflect.DeepEqual(pieces, whole) {
			t.Fatalf("in pieces: %v, %+v\n%s\nwhole: %v, %+v\n%s", pieces.Err, pieces.Report, pieces, whole.Err, whole.Report, whole)
		}
	}
	if syntaxErr, ok := errors.AsType[*rdf.SyntaxError](whole.Err); whole.Err != nil && (!ok || syntaxErr.Line < 1 || syntaxErr.Column < 1 || !utf8.ValidString(syntaxErr.Cause)) {
		t.Fatalf("not a proper syntax error: %q", whole.Err)
	}
	return whole
}

// WantError fails the test unless the error starts with the text.
func (r Result) WantError(t testing.TB, input, want string) {
	t.Helper()
	if !strings.HasPrefix(fmt.Sprint(r.Err), want) {
		t.Errorf("%q:\n got %v\nwant %s", rdf.Shorten(input), r.Err, want)
	}
}

// Fuzz checks what must hold for any text: lenient reading agrees with strict
// reading that succeeds, reports something where that fails, and gives only
// terms that the function finds canonical. It returns the strict result.
func Fuzz(t *testing.T, decoder rdf.Decoder, base, text string, canonical func(term string) bool) Result {
	t.Helper()
	strict := Decode(t, decoder, rdf.Document{Base: base}, text)
	lenient := Decode(t, decoder, rdf.Document{Base: base, Lenient: true}, text)
	if strict.Err == nil && !reflect.DeepEqual(lenient, strict) {
		t.Fatalf("lenient: %v, %+v\n%sstrict:\n%s", lenient.Err, lenient.Report, lenient, strict)
	}
	if strict.Err != nil && lenient.Err == nil && lenient.Report.Accepted.Count+lenient.Report.Skipped.Count == 0 {
		t.Fatalf("lenient reading is silent about: %v", strict.Err)
	}
	for _, q := range lenient.Quads {
		for i, term := range q {
			if (term != "" || i < 3) && (!canonical(term) || strings.ContainsAny(term, "\t\r\n")) {
				t.Fatalf("%q is not canonical", term)
			}
		}
	}
	return strict
}
