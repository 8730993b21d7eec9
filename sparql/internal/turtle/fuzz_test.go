package turtle

import (
	"errors"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
)

func FuzzNTriples(f *testing.F) { fuzzSyntax(f, NTriples) }
func FuzzNQuads(f *testing.F)   { fuzzSyntax(f, NQuads) }
func FuzzTurtle(f *testing.F)   { fuzzSyntax(f, Turtle) }
func FuzzTriG(f *testing.F)     { fuzzSyntax(f, TriG) }
func FuzzAny(f *testing.F)      { fuzzSyntax(f, Any) }

// fuzzSyntax checks that whatever is accepted has canonical terms, means the
// same when the syntax is left to the content, and survives being written out.
func fuzzSyntax(f *testing.F, syntax Syntax) {
	for _, c := range repeatable {
		f.Add([]byte(c.start + c.line))
	}
	f.Add([]byte("<a:\\u00e9> <a:p> \"\\t\\U0001F600\"^^<a:t> . # é\r\n_:_a.b <a:p> _:c .\r"))
	f.Add([]byte("@prefix : <#> . @base <//h/./> . :a\\.%20 :p '''x\n''', -1e3 ;; a [] . ( [ :p () ] ) :p false ."))
	f.Add([]byte("GRAPH [] { [ <p> <o> ] . } { <s> <p> <?q> . }"))
	f.Fuzz(func(t *testing.T, text []byte) {
		const base = "http://h/a/b?q"
		got, err := decode(t, syntax, base, text)
		if err != nil {
			if fault, ok := errors.AsType[*rdf.SyntaxError](err); !ok || fault.Line < 1 || fault.Column < 1 || !utf8.ValidString(fault.Cause) {
				t.Fatalf("not a proper syntax error: %q", err)
			}
			return
		}
		if detected, err := decode(t, Any, base, text); err != nil || nquads(detected) != nquads(got) {
			t.Fatalf("left to the content: %q, %v; want %q", detected, err, got)
		}
		again, err := decode(t, NQuads, "", []byte(nquads(got)))
		if err != nil || len(again) != len(got) {
			t.Fatalf("%q read again: %q, %v", got, again, err)
		}
		for i, q := range got {
			for j, term := range q {
				if term != "" && (!IsCanonical(term) || strings.ContainsAny(term, "\t\r\n")) {
					t.Fatalf("%q is not canonical", term)
				}
				if !isBlank(term) && again[i][j] != term {
					t.Fatalf("%q read again is %q", term, again[i][j])
				}
			}
		}
	})
}

// FuzzIsCanonical holds the shortcut against the scanner.
func FuzzIsCanonical(f *testing.F) {
	for _, seed := range []string{
		`<a:b>`, `<b>`, `<a:\u0041>`, `"a"`, `"a`, `"a"b`, `"\n\u0000"@en-1`, `"\u000A"`, `"\u007f"`, `"\'"`, `"a"@EN`,
		`"a"@1`, `"a"^^<a:b>`, `"a"` + stringType, "\"\t\"", "\"\xFF\"", `_:a.b`, `_:a.`, `_:-`,
	} {
		f.Add(seed)
	}
	terms := Terms{Namespace: func([]byte) (string, error) { return "", errors.New("no prefixes") }}
	f.Fuzz(func(t *testing.T, text string) {
		if strings.HasPrefix(text, "_:_") {
			return // The scanner renames these labels.
		}
		term, err := terms.Node(text)
		if want := err == nil && term == text; IsCanonical(text) != want {
			t.Fatalf("IsCanonical(%q) = %v, but the scanner gives %q, %v", text, !want, term, err)
		}
	})
}
