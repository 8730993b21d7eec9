package rdfxml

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

const (
	opening    = `<rdf:RDF xmlns:rdf="` + rdf.Namespace + `" xmlns="a:" xmlns:x="x:">`
	xmlLiteral = "^^<" + rdf.Namespace + "XMLLiteral>"
)

// document puts the declarations on line 1, and the properties of <a:s> from line 3 on.
func document(declarations, properties string) string {
	return "<!DOCTYPE rdf:RDF [" + declarations + "]>\n" + opening + "<rdf:Description rdf:about='a:s'>\n" + properties + "</rdf:Description></rdf:RDF>"
}

var objects = []struct{ declarations, property, want string }{
	{``, "<p>a\r\nb\rc&#xD;&#233;&lt;<![CDATA[<&]]]>d<!-- no -->e<?pi?></p>", `"a\nb\nc\ré<<&]de"`},
	{``, "<p rdf:datatype='a:t'/>", `""^^<a:t>`},
	{``, "<p xml:lang='EN-gb'> </p>", `" "@en-gb`},
	{``, "<p rdf:datatype='" + rdf.XSD + "string'>&#1;</p>", `"\u0001"`},
	{``, "<p rdf:datatype='" + rdf.XSD + "integer'>many</p>", `"many"^^<` + rdf.XSD + `integer>`},
	{``, "<p rdf:resource='a:o'>\n</p>", `<a:o>`},
	{``, "<p xml:base='http://h/a/b#f' rdf:resource='../é#'/>", `<http://h/é#>`},
	{``, "<p rdf:nodeID='b.'/>", `_:_1_622e`},
	{``, "<p rdf:parseType='Collection'/>", rdf.Nil},
	{`<!ENTITY h "http://h/"> <!ENTITY h "second"> <!ENTITY o '&h;o&amp;'>`, `<p rdf:resource="&o;"/>`, `<http://h/o&>`},
	{`<!ENTITY q '"&#38;#60;'>`, `<p>&q;</p>`, `"\"<"`},
	{`<!ENTITY n "<rdf:Description rdf:about='a:o'/>">`, `<p>&n;</p>`, `<a:o>`},
	{`<!ENTITY % d "<!ENTITY e 'v'>"> %d; <!-- ] --> <!ELEMENT p ANY> <!ENTITY unused SYSTEM "a>b">`, `<p>&e;</p>`, `"v"`},
	{`<!ATTLIST p xml:lang (en|fr) " fr " rdf:ID ID #IMPLIED>`, `<p>v</p>`, `"v"@fr`},
	{`<!ATTLIST p xml:lang CDATA #FIXED "fr">`, `<p xml:lang="de">v</p>`, `"v"@de`},
	{
		``, "<p rdf:parseType='Literal'>&gt;<x:b z='\t&#9;\"' x:a='1' xmlns:u='u:' a='2'><i/><x:i xml:lang='en'/></x:b><!--c--><?t d?><i><j xmlns=''/></i></p>",
		`"&gt;<x:b xmlns:x=\"x:\" a=\"2\" z=\" &#x9;&quot;\" x:a=\"1\"><i xmlns=\"a:\"></i><x:i xml:lang=\"en\"></x:i></x:b><!--c--><?t d?>` +
			`<i xmlns=\"a:\"><j xmlns=\"\"></j></i>"` + xmlLiteral,
	},
}

func TestObjects(t *testing.T) {
	for _, c := range objects {
		got := rdftest.Decode(t, Decoder{}, rdf.Document{}, document(c.declarations, c.property))
		if got.Err != nil || got.String() != "<a:s> <a:p> "+c.want+" .\n" {
			t.Errorf("%s: got %s%v, want %s", c.property, got, got.Err, c.want)
		}
	}
}

func TestRefusalsEvenWhenLenient(t *testing.T) {
	laughs := `<!ENTITY e0 "">`
	for i := range 12 {
		laughs += fmt.Sprintf(`<!ENTITY e%d "%s">`, i+1, strings.Repeat(fmt.Sprintf("&e%d;", i), 10))
	}
	for _, c := range [][3]string{
		{``, "<p>é</q>", "line 3, column 8: expected </p>, found </q>"},
		{``, "<p>caf\xE9</p>", "line 3, column 7: byte 0xE9 is not UTF-8; if the text is Latin-1"},
		{``, "\r\n\r<p>R & D</p>", "line 5, column 7: expected the name of an entity (write a plain '&' as &amp;)"},
		{``, "<p>&nbsp;</p>", "line 3, column 10: the entity &nbsp; is not declared"},
		{``, "<p>&#xD800;</p>", "line 3, column 7: expected the number of a Unicode character"},
		{``, "<no:p/>", `line 3, column 8: the prefix "no:" is not declared`},
		{``, "<p x:a='1' xmlns:y='x:' y:a='2'/>", "line 3, column 34: the attribute y:a is given twice"},
		{``, "<p rdf:parseType='Triple'/>", `line 3, column 1: rdf:parseType="Triple" belongs to RDF 1.2`},
		{`<!ENTITY e SYSTEM "other">`, "<p>&e;</p>", "line 3, column 7: the entity &e; is external"},
		{`<!ENTITY % e SYSTEM "other">%e;`, "", "line 1, column 51: the entity %e; is external"},
		{`<!ENTITY a "&b;"><!ENTITY b "&a;">`, "<p x:a='&a;'/>", "line 3, column 12: the entity &a; refers to itself"},
		{`<!ENTITY e "<p>">`, "&e;</p>", "line 3, column 4: an element starts in an entity"},
		{`<!ENTITY e "</p><p>">`, "<p>&e;</p>", "line 3, column 7: an element ends in an entity"},
		{laughs, "<p>&e12;</p>", "line 3, column 9: entity expansion exceeds the limit"},
	} {
		text := document(c[0], c[1])
		rdftest.Decode(t, Decoder{}, rdf.Document{Lenient: true}, text).WantError(t, c[1], c[2])
	}
}

func count(text string) (int, error) {
	var counter rdftest.Counter
	err := Decoder{}.Decode(rdf.Document{Text: strings.NewReader(text)}, &counter)
	return counter.Statements, err
}

func TestLimits(t *testing.T) {
	nested := func(depth int) string {
		return document("", strings.Repeat("<p rdf:parseType='Resource'>", depth-2)+strings.Repeat("</p>", depth-2))
	}
	large := strings.Repeat("x", 100_000)
	deepest := rdf.MaxNesting
	if testing.Short() {
		deepest /= 100
	}
	for _, c := range []struct{ text, want string }{
		{nested(deepest), ""},
		{nested(rdf.MaxNesting + 1), "nested deeper"},
		{document(`<!ENTITY e "`+large[:60]+`">`, strings.Repeat("<p>&e;&e;&e;</p>", 100_000)), ""},
		{document(`<!ENTITY e "`+large+`">`, strings.Repeat("<p>&e;</p>", 1000)), "entity expansion"},
		{document(`<!ATTLIST p x:a CDATA "`+large+`">`, strings.Repeat("<p/>", 1000)), "entity expansion"},
		{document("", "<"+large+"/>"), "name is longer"},
	} {
		if _, err := count(c.text); (err == nil) != (c.want == "") || !strings.Contains(fmt.Sprint(err), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}

func TestEveryTruncationAndReadErrorShows(t *testing.T) {
	text := document(`<!ENTITY e "v">`, `<p x:a="&e;"/><!-- c --><p>é<![CDATA[x]]></p>`)
	failure := errors.New("disk failed")
	for cut := range len(text) + 1 {
		if _, err := count(text[:cut]); (err == nil) != (cut == len(text)) {
			t.Errorf("%q: %v", text[:cut], err)
		}
		reader := io.MultiReader(strings.NewReader(text[:cut]), iotest.ErrReader(failure))
		if err := (Decoder{}).Decode(rdf.Document{Text: reader}, &rdftest.Counter{}); !errors.Is(err, failure) {
			t.Errorf("after %q: %v", text[:cut], err)
		}
	}
}

func TestLenientReadingSkipsOnlyTheBadElement(t *testing.T) {
	got := rdftest.Decode(t, Decoder{}, rdf.Document{Lenient: true}, document("", `<p rdf:resource="a:b c"/>
		<p>text <b>and <i/> markup</b></p> stray
		<p xml:lang="en US">x</p><p xml:lang="en_US">x</p>
		<p rdf:resource="relative"/><p rdf:nodeID="1 2"/>`))
	const want = `<a:s> <a:p> <a:b\u0020c> .` + "\n" + `<a:s> <a:p> "x"@en_us .` + "\n<a:s> <a:p> _:_1_312032 .\n"
	if got.Err != nil || got.String() != want || got.Report.Accepted.Count != 3 || got.Report.Skipped.Count != 4 {
		t.Errorf("got %s%+v, %v", got, got.Report, got.Err)
	}
}

func FuzzRDFXML(f *testing.F) {
	for _, c := range objects {
		f.Add(document(c.declarations, c.property))
	}
	f.Add(opening + `<C rdf:ID="i" x:a="1" rdf:type="t"><rdf:li rdf:ID="j" rdf:parseType="Collection"><C/><C rdf:nodeID="n"/></rdf:li>` +
		`<p rdf:parseType="Resource"><p x:a="1"/></p></C></rdf:RDF>`)
	f.Fuzz(func(t *testing.T, text string) {
		got := rdftest.Fuzz(t, Decoder{}, "http://h/a/b?q", text, turtle.IsCanonical)
		if again := rdftest.Decode(t, turtle.NTriples, rdf.Document{}, got.String()); again.Err != nil {
			t.Fatalf("%sread again: %v", got, again.Err)
		}
	})
}

func BenchmarkDecode(b *testing.B) {
	const node = `<x:Class rdf:about="&h;class_1234567"><x:label xml:lang="en">Café "Central", 14 High Street</x:label>
		<x:subClassOf rdf:resource="&h;class_7654321"/></x:Class>` + "\n"
	text := `<!DOCTYPE rdf:RDF [<!ENTITY h "http://example.org/">]>` + opening + strings.Repeat(node, 50_000) + "</rdf:RDF>"
	b.SetBytes(int64(len(text)))
	for b.Loop() {
		if _, err := count(text); err != nil {
			b.Fatal(err)
		}
	}
}
