package turtle

import (
	"bytes"
	"fmt"
	"io"
	"reflect"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
)

// A quad is a subject, a predicate, an object and a graph name or "".
type quad [4]string

type collector struct{ quads []quad }

func (c *collector) Statement(s *rdf.Statement) {
	c.quads = append(c.quads, quad{string(s.Subject), string(s.Predicate), string(s.Object), string(s.Graph)})
}
func (*collector) Prefix(string, string) {}
func (*collector) Base(string)           {}

type counter struct {
	collector
	statements int
}

func (c *counter) Statement(*rdf.Statement) { c.statements++ }

// decode reads the text whole, a byte at a time and through small windows, and
// fails the test unless the statements and any error are the same each time.
func decode(t testing.TB, syntax Syntax, base string, text []byte) ([]quad, error) {
	t.Helper()
	var whole collector
	wholeErr := syntax.Decode(rdf.Document{Text: bytes.NewReader(text), Base: base}, &whole)
	for window, reader := range map[int]io.Reader{
		1:  iotest.OneByteReader(bytes.NewReader(text)),
		7:  iotest.DataErrReader(bytes.NewReader(text)),
		64: iotest.HalfReader(bytes.NewReader(text)),
	} {
		var pieces collector
		err := newParser(syntax, rdf.Document{Text: reader, Base: base}, &pieces, window).document()
		if fmt.Sprint(err) != fmt.Sprint(wholeErr) || !reflect.DeepEqual(pieces, whole) {
			t.Fatalf("window of %d bytes: %q, %v\nwhole: %q, %v", window, pieces.quads, err, whole.quads, wholeErr)
		}
	}
	return whole.quads, wholeErr
}

func nquads(quads []quad) string {
	var text strings.Builder
	for _, q := range quads {
		text.WriteString(strings.TrimSuffix(strings.Join(q[:], " "), " ") + " .\n")
	}
	return text.String()
}
