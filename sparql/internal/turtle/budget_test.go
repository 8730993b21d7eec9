package turtle

import (
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
)

// The lines that other cores read earn and spend as much as those that the parser reads itself.
func TestTheBudgetEndsAtTheSamePlaceOnAnyNumberOfCores(t *testing.T) {
	long := "http://h/" + strings.Repeat("x", 40_000) + "/"
	lines := strings.Repeat("<a:s> <a:p> <a:o> .\n", 20)
	for text, want := range map[string]string{
		strings.Repeat(lines, 100) + "PREFIX p: <" + long + ">\n" + strings.Repeat("p:s <a:p> 1 .\n", 1000): "prefix expansion exceeds",
		strings.Repeat(lines[:100]+"<skipped> .\n", 1000):                                                   "relative IRIs exceeds",
	} {
		document := rdf.Document{Base: long, Lenient: true, Text: strings.NewReader(text), Report: &rdf.Report{}}
		if err := Any.Decode(document, &batcher{}); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %q", err, want)
		}
		if share := wantSequentialResult(t, Any, document, text, io.EOF, 1000); share < 0.5 {
			t.Errorf("%s: other cores read only %.2f of it", want, share)
		}
	}
}
