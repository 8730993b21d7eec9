package turtle

import (
	"reflect"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdftest"
)

// narrow is a syntax read through a window so small that every token straddles it.
type narrow Syntax

func (n narrow) Decode(document rdf.Document, into rdf.Handler) error {
	return newParser(Syntax(n), document, into, 7).run()
}

// decode fails the test unless the size of the window makes no difference.
func decode(t testing.TB, syntax Syntax, document rdf.Document, text string) rdftest.Result {
	t.Helper()
	wide := rdftest.Decode(t, syntax, document, text)
	if got := rdftest.Decode(t, narrow(syntax), document, text); !reflect.DeepEqual(got, wide) {
		t.Fatalf("narrow window: %v\n%swide: %v\n%s", got.Err, got, wide.Err, wide)
	}
	return wide
}
