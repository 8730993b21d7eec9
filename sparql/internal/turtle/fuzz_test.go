package turtle

import (
	"errors"
	"strings"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdftest"
)

func FuzzNTriples(f *testing.F) { fuzzSyntax(f, NTriples) }
func FuzzNQuads(f *testing.F)   { fuzzSyntax(f, NQuads) }
func FuzzTurtle(f *testing.F)   { fuzzSyntax(f, Turtle) }
func FuzzTriG(f *testing.F)     { fuzzSyntax(f, TriG) }
func FuzzAny(f *testing.F)      { fuzzSyntax(f, Any) }

func fuzzSyntax(f *testing.F, syntax Syntax) {
	for _, c := range repeatable {
		f.Add(c.start + c.line)
	}
	f.Add("<a:\\u00e9> <a:p> \"\\t\\U0001F600\"^^<a:t> . # é\r\n_:_a.b <a:p> _:c .\r")
	f.Add("@prefix : <#> . @base <//h/./> . :a\\.%20 :p '''x\n''', -1e3 ;; a [] . ( [ :p () ] ) :p false .")
	f.Add("GRAPH [] { [ <p> <o> ] . } { <s> <p> <?q> . bad }")
	f.Add("VERSION \"1.2\"\n<a:s> <a:p> <<( _:b <a:p> \"x\"@en--rtl )>> .\n<a:b c%> <a:p#q#> \"\\uD83D\\uDE00\"@en_US .\n")
	f.Add("<< [] <p> << <s> a 1 ~ <r> >> >> <p> <o> ~ _:r {| <p> <o> {| a () |} |} ~ , 1 .")
	f.Fuzz(func(t *testing.T, text string) { decodeEveryWay(t, syntax, "http://h/a/b?q", text) })
}

// decodeEveryWay checks that whatever is accepted means the same when the syntax
// is left to the content, and survives being written out.
func decodeEveryWay(t *testing.T, syntax Syntax, base, text string) rdftest.Result {
	got := rdftest.Fuzz(t, narrow(syntax), base, text, IsCanonical)
	if got.Err != nil {
		return decode(t, syntax, rdf.Document{Base: base}, text)
	}
	if detected := rdftest.Decode(t, Any, rdf.Document{Base: base}, text); detected.Err != nil || detected.String() != got.String() {
		t.Fatalf("left to the content: %v\n%swant\n%s", detected.Err, detected, got)
	}
	// Reading them again gives labels that start with '_' one more.
	again := rdftest.Decode(t, NQuads, rdf.Document{}, got.String())
	if plain := strings.NewReplacer("_", ""); again.Err != nil || plain.Replace(again.String()) != plain.Replace(got.String()) {
		t.Fatalf("%sread again: %v\n%s", got, again.Err, again)
	}
	return got
}

// FuzzIsCanonical holds the shortcut against the scanner.
func FuzzIsCanonical(f *testing.F) {
	for _, seed := range []string{
		`<a:b>`, `<b>`, `<a:\u0041>`, `"a"`, `"a`, `"a"b`, `"\n\u0000"@en-1`, `"\u000A"`, `"\u007f"`, `"\'"`, `"a"@EN`,
		`"a"@1`, `"a"^^<a:b>`, `"a"^^` + rdf.String, "\"\t\"", "\"\xFF\"", `_:a.b`, `_:a.`, `_:-`, `<a:\u0020%>`, `<a: >`,
		`<<( _:_1-1 <a:p> <<( <a:s> <a:p> " )>>"@en--ltr )>> )>>`, `<<(<a:s> <a:p> <a:o> )>>`,
	} {
		f.Add(seed)
	}
	terms := Terms{Lenient: true, Namespace: func([]byte) (string, error) { return "", errors.New("no prefixes") }}
	f.Fuzz(func(t *testing.T, text string) {
		term, err := terms.Node(text)
		if want := err == nil && term == text; IsCanonical(text) != want {
			t.Fatalf("IsCanonical(%q) = %v, but the scanner gives %q, %v", text, !want, term, err)
		}
	})
}
