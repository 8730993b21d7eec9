package jsonld

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdftest"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/turtle"
)

// steady drops json-gold's part of a message, which depends on the order of a map.
type steady struct{ Decoder }

func (s steady) Decode(document rdf.Document, into rdf.Handler) error {
	err := s.Decoder.Decode(document, into)
	syntaxErr, _ := errors.AsType[*rdf.SyntaxError](err)
	for _, syntaxErr := range append([]*rdf.SyntaxError{syntaxErr}, document.Report.Skipped.First...) {
		if syntaxErr != nil && strings.HasPrefix(syntaxErr.Cause, "invalid JSON-LD") {
			syntaxErr.Cause = "invalid JSON-LD"
		}
	}
	return err
}

const base = "http://h/é/doc"

func property(value string) string { return `{"@id": "a:s", "a:p": ` + value + `}` }

var objects = map[string]string{
	`{"@id": "ö%41~7e#"}`: `<http://h/é/ö%41~7e#>`,
	`{"@id": "#"}`:        `<http://h/é/doc#>`,
	`{"@id": "_:a b"}`:    `_:_1_612062`,
	`"\ud83d\ude00 ~~#"`:  `"😀 ~~#"`,
	`9007199254740993`:    `"9007199254740993"^^<` + rdf.XSD + `integer>`,
	`0.30000000000000004`: `"3.0000000000000004E-1"^^<` + rdf.XSD + `double>`,
	`1e21`:                `"1.0E21"^^<` + rdf.XSD + `double>`,
	`-0`:                  `"0"^^<` + rdf.XSD + `integer>`,
	`{"@list": []}`:       rdf.Nil,
	`{"@set": [true]}`:    `"true"^^<` + rdf.XSD + `boolean>`,

	`{"@value": "many", "@type": "` + rdf.XSD + `integer"}`:      `"many"^^<` + rdf.XSD + `integer>`,
	`{"@value": "x", "@language": "EN", "@direction": "rtl"}`:    `"x"@en`,
	`{"@value": {"é": [1.0, null], "a": "<"}, "@type": "@json"}`: `"{\"a\":\"<\",\"é\":[1,null]}"^^<` + rdf.Namespace + `JSON>`,
}

func TestObjects(t *testing.T) {
	for value, want := range objects {
		got := rdftest.Decode(t, Decoder{}, rdf.Document{Base: base}, property(value))
		if got.Err != nil || got.String() != "<a:s> <a:p> "+want+" .\n" || got.Report.Ignored.Count != 0 {
			t.Errorf("%s: got %s%v, want %s", value, got, got.Err, want)
		}
	}
}

func TestKeysAfterTheGraphStillApply(t *testing.T) {
	got := rdftest.Decode(t, Decoder{}, rdf.Document{}, `{"@graph": [{"@id": "x:s", "p": "o"}], "id": "x:g",
		"@context": {"x": "a:/", "id": "@id", "p": "x:p"}}`)
	if got.Err != nil || got.String() != `<a:/s> <a:/p> "o" <a:/g> .`+"\n" {
		t.Errorf("got %s%v", got, got.Err)
	}
}

// json-gold alone loses each of these without a word, or panics.
func TestNoStatementIsLostSilently(t *testing.T) {
	for value, want := range map[string]string{
		`{"@id": "relative"}`:                 `line 2, column 1: the IRI "relative" is relative`,
		`{"@id": "http://a b/"}`:              "line 2, column 1: an IRI cannot hold a space",
		`{"@value": "x", "@language": "e n"}`: `line 2, column 1: "e n" is not a language tag`,
		`{"_:p": 1}`:                          `line 2, column 1: the blank node "_:p" cannot be a property`,
		`{"@list": [{"@id": 1}]}`:             "line 2, column 1: invalid JSON-LD",
		`{"@set": [{"@id": 1}]}`:              "line 2, column 1: invalid JSON-LD",
		`{"@context": {"@protected": 1}}`:     "line 2, column 1: invalid JSON-LD",
		`1, "a:p": 2`:                         `line 2, column 26: the key "a:p" is given twice`,
		`"\ud83d"`:                            `line 2, column 24: the escape \ud83d is half a character`,
		"\"caf\xE9\"":                         "line 2, column 27: byte 0xE9 is not UTF-8",
	} {
		text := "[\r\n" + property(value) + ",\n" + property(`"last"`) + "]"
		rdftest.Decode(t, steady{}, rdf.Document{}, text).WantError(t, value, want)
		got := rdftest.Decode(t, steady{}, rdf.Document{Lenient: true}, text)
		if got.Err != nil || got.Report.Accepted.Count+got.Report.Skipped.Count != 1 || !strings.HasSuffix(got.String(), `"last" .`+"\n") {
			t.Errorf("%s, leniently: %s%+v, %v", value, got, got.Report, got.Err)
		}
	}
}

func TestUndefinedKeysAreReported(t *testing.T) {
	for _, value := range []string{`1, "name": 2`, `{"@list": [{"name": 2}]}`, `{"@set": [{"@id": "a:o", "name": 2}]}`} {
		got := rdftest.Decode(t, Decoder{}, rdf.Document{}, property(value))
		if got.Err != nil || !strings.Contains(got.String(), "<a:s> <a:p>") || got.Report.Ignored.Count != 1 {
			t.Errorf("%s: %s%+v, %v", value, got, got.Report, got.Err)
		}
	}
}

func TestRefusalsEvenWhenLenient(t *testing.T) {
	for text, want := range map[string]string{
		"[{},\n {\"é\": 1,}]":  "line 2, column 10: invalid character '}'",
		`{} {}`:                "line 1, column 4: expected nothing after the JSON document",
		`"http://h/"`:          "line 1, column 1: expected '{' or '['",
		`{"a:p": 1, "a:p": 2}`: `line 1, column 12: the key "a:p" is given twice`,
		`[{"a:p": {"@set": {"@context": "http://h/c"}}}]`:       `line 1, column 2: the context "http://h/c" is never fetched`,
		`{"@context": {"n": {"@id": "@nest", "@context": {}}}}`: `line 1, column 1: the term "n" gives "@nest" a context`,
		"[" + strings.Repeat("[", maxNesting+1):                 "line 1, column 10002: brackets are nested deeper",
	} {
		rdftest.Decode(t, Decoder{}, rdf.Document{Lenient: true}, text).WantError(t, text, want)
	}
}

func TestEveryTruncationAndReadErrorShows(t *testing.T) {
	const text = `{"@context": {"p": "a:p"}, "@graph": [{"p": "a\"]"}, {"p": 12}], "p": true}`
	failure := errors.New("disk failed")
	for cut := range len(text) + 1 {
		if got := rdftest.Decode(t, Decoder{}, rdf.Document{Lenient: true}, text[:cut]); (got.Err == nil) != (cut == len(text)) {
			t.Errorf("%q: %v", text[:cut], got.Err)
		}
		document := rdf.Document{Text: io.MultiReader(strings.NewReader(text[:cut]), iotest.ErrReader(failure)), Report: &rdf.Report{}}
		if err := (Decoder{}).Decode(document, &rdftest.Counter{}); !errors.Is(err, failure) {
			t.Errorf("after %q: %v", text[:cut], err)
		}
	}
}

func TestContextsIncludeOthersButNotThemselves(t *testing.T) {
	var decoder Decoder
	add := func(url, context string) error {
		return decoder.Contexts.Add(url, strings.NewReader(`{"@context": `+context+`}`))
	}
	if err := errors.Join(add("http://h/c/outer", `["inner"]`), add("http://h/c/inner/", `{"p": "a:p"}`)); err != nil {
		t.Fatal(err)
	}
	// The first node's change to what it imports must not reach the second.
	got := rdftest.Decode(t, decoder, rdf.Document{}, `[{"@context": {"@import": "http://h/c/inner", "p": "a:q"}, "@id": "a:s", "p": "1"},
		{"@context": "http://h/c/outer", "@id": "a:s", "p": "2"}]`)
	if got.Err != nil || got.String() != "<a:s> <a:q> \"1\" .\n<a:s> <a:p> \"2\" .\n" {
		t.Errorf("got %s%v", got, got.Err)
	}
	if err := add("http://h/c/inner", `"outer"`); !strings.Contains(fmt.Sprint(err), "includes itself") {
		t.Errorf("got %v", err)
	}
}

func TestHeldGraphCanBeInterrupted(t *testing.T) {
	stop := errors.New("stop")
	var got rdftest.Counter
	document := rdf.Document{Text: strings.NewReader(`{"@graph": [{"a:p": 1}, {"a:p": 2}]}`), Report: &rdf.Report{}, Interrupted: func() error { return stop }}
	if err := (Decoder{}).Decode(document, &got); !errors.Is(err, stop) || got.Statements != 1 {
		t.Errorf("%d statements, %v", got.Statements, err)
	}
}

func FuzzJSONLD(f *testing.F) {
	for value := range objects {
		f.Add(property(value))
	}
	f.Add(`{"@context": {"@vocab": "#", "@base": "b/", "@language": "en", "r": {"@reverse": "a:r"}, "l": {"@container": "@list"}, "T": {"@context": {"t": "@type"}},
		"m": {"@container": ["@graph", "@id"]}, "i": {"@container": "@index", "@type": "@id"}, "n": "@nest"},
		"@id": "g", "@graph": [{"@type": "T", "t": "U", "r": {"l": [[1], "x"]}, "m": {"k": {"p": 1}}, "i": {"k": "v"}, "n": {"p": null}, "@included": [{"p": 2}]}]}`)
	f.Fuzz(func(t *testing.T, text string) {
		got := rdftest.Fuzz(t, steady{}, base, text, turtle.IsCanonical)
		if again := rdftest.Decode(t, turtle.NQuads, rdf.Document{}, got.String()); again.Err != nil {
			t.Fatalf("%sread again: %v", got, again.Err)
		}
	})
}

func BenchmarkDecode(b *testing.B) {
	const node = `{"@id": "ex:class_1234567", "@type": "ex:Class", "ex:label": "Café Central, 14 High Street", "ex:subClassOf": {"@id": "ex:class_7654321"}},` + "\n"
	text := `{"@context": {"ex": "http://example.org/"}, "@graph": [` + strings.Repeat(node, 20_000) + "{}]}"
	b.SetBytes(int64(len(text)))
	for b.Loop() {
		if err := (Decoder{}).Decode(rdf.Document{Text: strings.NewReader(text), Report: &rdf.Report{}}, &rdftest.Counter{}); err != nil {
			b.Fatal(err)
		}
	}
}
