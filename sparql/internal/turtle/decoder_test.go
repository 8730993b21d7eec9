package turtle

import (
	"errors"
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdftest"
)

func TestObjectsAreCanonical(t *testing.T) {
	for written, want := range map[string]string{
		`<a:\u0041\U000000E9>`:           `<a:Aé>`,
		`<../x?q#f>`:                     `<http://h/x?q#f>`,
		`x:a.b\/%20:c`:                   `<` + rdf.XSD + `a.b/%20:c>`,
		`"\u0041\'"`:                     `"A'"`,
		"'a\tb\"\x00'":                   `"a\tb\"\u0000"`,
		"'''a\r\n''b'''":                 `"a\r\n''b"`,
		`"\u000a\u007f"`:                 `"\n\u007F"`,
		`"a"^^x:string`:                  `"a"`,
		`"a" @EN-gb-1996`:                `"a"@en-gb-1996`,
		`-01`:                            `"-01"^^<` + rdf.XSD + `integer>`,
		`.5`:                             `".5"^^<` + rdf.XSD + `decimal>`,
		`1.E+2`:                          `"1.E+2"^^<` + rdf.XSD + `double>`,
		`"a"@EN--rtl`:                    `"a"@en--rtl`,
		`<<([]a'x'@EN)>>`:                `<<( _:_1-1 ` + rdf.Type + ` "x"@en )>>`,
		`"not a number"^^x:integer`:      `"not a number"^^<` + rdf.XSD + `integer>`,
		`true`:                           `"true"^^<` + rdf.XSD + `boolean>`,
		`_:a..b`:                         `_:a..b`,
		`_:_1-1`:                         `_:__1-1`,
		`[]`:                             `_:_1-1`,
		`()`:                             rdf.Nil,
		`"a"^^<` + rdf.XSD + `string>`:   `"a"`,
		`"a"^^<` + rdf.XSD + `stringly>`: `"a"^^<` + rdf.XSD + `stringly>`,
	} {
		got := decode(t, Turtle, rdf.Document{Base: "http://h/a/b"}, "PREFIX x: <"+rdf.XSD+"> <s> <p> "+written+".")
		if got.Err != nil || len(got.Quads) != 1 || got.Quads[0][2] != want {
			t.Errorf("%s: got %s, %v; want %s", written, got, got.Err, want)
		}
	}
}

func TestLongStringsDoNotDependOnTheFilesLineEnding(t *testing.T) {
	for text, want := range map[string]string{
		"<a:s> <a:p>\n'''a\nb''' .":         `"a\nb"`,
		"<a:s> <a:p>\r\n'''a\r\nb''' .":     `"a\nb"`,
		"<a:s> <a:p>\r'''a\rb''' .":         `"a\nb"`,
		"<a:s> <a:p>\n'''a\r\nb''' .":       `"a\r\nb"`,
		"<a:s> <a:p>\r\n'''a\rb\\r\\n''' .": `"a\rb\r\n"`,
	} {
		if got := decode(t, Turtle, rdf.Document{}, text); got.Err != nil || got.Quads[0][2] != want {
			t.Errorf("%q: got %s, %v; want %s", text, got, got.Err, want)
		}
	}
}

func TestErrorsGivePlaceAndCause(t *testing.T) {
	for _, c := range []struct {
		syntax     Syntax
		text, want string
	}{
		{NTriples, "<a:s> <a:p> <a:o>\n", "line 1, column 18: expected '.' to end the statement, found the end of the line"},
		{NTriples, "#\r\n\r#\n<a:é> <a:p> <a:o o> .", "line 4, column 17: an IRI cannot hold a space"},
		{NTriples, "<a:s> <a:p> <o> .", "line 1, column 13: the IRI <o> is relative"},
		{NTriples, "<a:s> <a:p> <a:o> <a:g> .", "line 1, column 19: expected '.', found a fourth term"},
		{NTriples, "@prefix a: <a:> .", "line 1, column 1: N-Triples and N-Quads have no directives"},
		{NTriples, "<a:s> <a:p> \"caf\xE9\" .", "line 1, column 17: byte 0xE9 is not UTF-8"},
		{NTriples, `<a:s> <a:p> "\uD83D\uDE00" .`, "line 1, column 14: U+D83D is a surrogate"},
		{NTriples, `<a:s> <a:p> "C:\dir" .`, "line 1, column 16: unknown escape"},
		{NTriples, "<a:s> <a:p> <a:o", "line 1, column 17: expected '>' to close the IRI, found the end of the input"},
		{Turtle, "<a:s> <a:p> '''é\r\né''' ex:o", "line 2, column 6: expected '.', ';' or ',', found 'e'"},
		{Turtle, "<a:s> <a:p>\n  '''open\n\n", "line 2, column 3: the string that starts here is never closed"},
		{Turtle, "<a:s> ex:p 1 .", `line 1, column 7: the prefix "ex:" is not declared`},
		{Turtle, "<a:s> <a:p> café .", `line 1, column 13: expected an object, found the bare word "café"`},
		{Turtle, "PREFIX : <a:> :s :p :caf\xE9 .", "line 1, column 25: byte 0xE9 is not UTF-8"},
		{Turtle, "<s> <a:p> 1 .", "line 1, column 1: the IRI <s> is relative and has no single base"},
		{Turtle, "<a:g> { }", "line 1, column 7: Turtle has no graphs"},
		{Turtle, "<<( <a:s> <a:p> 1 )>> <a:p> 1 .", "line 1, column 1: expected a subject, found a triple term"},
		{NTriples, "<a:s> <a:p> << <a:s> <a:p> <a:o> >> .", "line 1, column 13: expected an object (<IRI>, _:label or \"literal\"), found '<<'"},
		{NTriples, "<a:s> <a:p> <a:100%> .", "line 1, column 13: '%' in an IRI needs two hexadecimal digits"},
		{Turtle, "PREFIX : <a:#> :s :p :a\\#b .", "line 1, column 22: an IRI cannot hold a second '#'"},
		// A forgotten comma in Turtle must not pass for a quad.
		{Any, "@prefix : <a:> . <a:s> <a:p> <a:o> <a:g> .", "line 1, column 36: expected '.', ';' or ','"},
		{Any, "<a:s> <a:p> <a:o>\n<a:g> .", "line 2, column 1: expected '.', ';' or ','"},
		{Any, "<a:s> <a:p> <a:o> <a:g> .\n<a:s> a <a:o> .", "line 2, column 7: expected a predicate (<IRI>)"},
	} {
		decode(t, c.syntax, rdf.Document{}, c.text).WantError(t, c.text, c.want)
	}
}

func TestSyntaxMayShowLate(t *testing.T) {
	start := strings.Repeat("<a:s> <a:p> <a:o> .\n", 5000)
	for _, end := range []string{"<a:s> <a:p> <a:o> <a:g> .", "PREFIX : <a:> :g { :s :p :o }"} {
		got := decode(t, Any, rdf.Document{}, start+end)
		if got.Err != nil || len(got.Quads) != 5001 || got.Quads[5000] != (rdftest.Quad{"<a:s>", "<a:p>", "<a:o>", "<a:g>"}) {
			t.Errorf("%s: %d statements, %v", end, len(got.Quads), got.Err)
		}
	}
}

func TestReadErrorIsNeverHidden(t *testing.T) {
	const text = "@prefix : <a:> . :s :p 'é'@en, 1.5, [ :p (_:b) ] . # end\n"
	readErr := errors.New("disk failed")
	for cut := range len(text) + 1 {
		for _, lenient := range []bool{false, true} {
			reader := io.MultiReader(strings.NewReader(text[:cut]), iotest.ErrReader(readErr))
			document := rdf.Document{Text: reader, Lenient: lenient, Report: &rdf.Report{}}
			if err := Turtle.Decode(document, &rdftest.Counter{}); !errors.Is(err, readErr) {
				t.Errorf("after %q: %v", text[:cut], err)
			}
		}
	}
}

func TestNestingIsBounded(t *testing.T) {
	for _, brackets := range [][2]string{{"[<a:p>", "]"}, {"(", ")"}, {"<<(<a:s><a:p>", ")>>"}, {"<<<a:s><a:p>", ">>"}, {"1{|<a:p>", "|}"}} {
		nested := func(depth int) error {
			text := "<a:s> <a:p>" + strings.Repeat(brackets[0], depth) + "1" + strings.Repeat(brackets[1], depth) + "."
			return Turtle.Decode(rdf.Document{Text: strings.NewReader(text)}, &rdftest.Counter{})
		}
		if err := nested(rdf.MaxNesting); err != nil {
			t.Error(err)
		}
		if err := nested(rdf.MaxNesting + 1); err == nil || !strings.Contains(err.Error(), "nested deeper") {
			t.Errorf("one level too deep: %v", err)
		}
	}
}

func TestHugeLiteralAndLongListOnOneLine(t *testing.T) {
	literal := `"` + strings.Repeat("x", 40<<20) + `"`
	var got rdftest.Result
	text := "<a:s> <a:p> " + literal + ", (" + strings.Repeat("1 ", 2*rdf.MaxNesting) + ") ."
	if err := Turtle.Decode(rdf.Document{Text: strings.NewReader(text)}, &got); err != nil {
		t.Fatal(err)
	}
	if len(got.Quads) != 2+4*rdf.MaxNesting || got.Quads[0][2] != literal {
		t.Errorf("%d statements, the first with an object of %d bytes", len(got.Quads), len(got.Quads[0][2]))
	}
}

func TestStatementSizeIsBounded(t *testing.T) {
	// Each level holds on to a copy of the long namespace.
	text := "PREFIX : <a:" + strings.Repeat("x", rdf.MaxStatementBytes/16) + "> " + strings.Repeat("[ :p ", 20)
	err := Turtle.Decode(rdf.Document{Text: strings.NewReader(text)}, &rdftest.Counter{})
	if err == nil || !strings.Contains(err.Error(), "limit of 256 MiB") {
		t.Errorf("got %v", err)
	}
}

var repeatable = map[string]struct {
	syntax      Syntax
	start, line string
}{
	"ntriples": {NTriples, "", "<http://example.org/resource/1234567> <http://example.org/property/name> \"Café \\\"Central\\\", 14 High Street\"@en-GB .\n"},
	"nquads":   {NQuads, "", "_:b1 <urn:p:1> <urn:v:1234567> <urn:g:1> .\n"},
	"hash":     {NTriples, "", "<http://example.org/resource/Caf%C3%A9> <http://www.w3.org/1999/02/22-rdf-syntax-ns#type> <http://www.w3.org/2002/07/owl#Thing> .\n"},
	"any":      {Any, "", "<urn:v:7654321> <urn:p:1> <urn:v:1234567> .\n"},
	"trig":     {TriG, "PREFIX ex: <http://example.org/> BASE <http://example.org/a/>", "ex:g { ex:subject a <../Class> ; ex:property 1.5, true, [ ex:list ('a' 'b') ] }\n"},
}

func TestNoAllocationPerStatement(t *testing.T) {
	for name, c := range repeatable {
		text := c.start + strings.Repeat(c.line, 5000)
		allocations := testing.AllocsPerRun(1, func() {
			if err := c.syntax.Decode(rdf.Document{Text: strings.NewReader(text)}, &rdftest.Counter{}); err != nil {
				t.Fatal(err)
			}
		})
		if allocations > 50 {
			t.Errorf("%s: %v allocations for 5000 lines", name, allocations)
		}
	}
}

func BenchmarkDecode(b *testing.B) {
	for name, c := range repeatable {
		b.Run(name, func(b *testing.B) {
			text := c.start + strings.Repeat(c.line, 50_000)
			b.SetBytes(int64(len(text)))
			for b.Loop() {
				if err := c.syntax.Decode(rdf.Document{Text: strings.NewReader(text)}, &rdftest.Counter{}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
