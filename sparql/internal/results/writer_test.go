package results

import (
	"errors"
	"io"
	"slices"
	"strings"
	"testing"
	"unsafe"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
)

var awkwardRows = [][]string{
	{`<urn:a,b&c\u0020>`, `"<\"é\"\\>\r\n\t"@ar--rtl`},
	{"", `"-1"^^<` + rdf.XSD + "integer>"},
	{"_:b", `<<( _:b <urn:p> <<( _:b <urn:p> "1."^^<urn:t> )>> )>>`},
}

func document(t *testing.T, name string, head []string, rows ...[]string) (string, error) {
	t.Helper()
	var out strings.Builder
	w := Formats[slices.IndexFunc(Formats, func(f Format) bool { return f.Name == name })].NewWriter(&out)
	w.Head(head)
	for _, row := range rows {
		if err := w.Row(row); err != nil {
			return "", err
		}
	}
	err := w.Close(func(rest []byte) error {
		out.Write(rest)
		return nil
	})
	return out.String(), err
}

func TestEscaping(t *testing.T) {
	const jsonParts = `{"type":"triple","value":{"subject":{"type":"bnode","value":"b"},"predicate":{"type":"uri","value":"urn:p"},"object":`
	const xmlParts = "<triple><subject><bnode>b</bnode></subject><predicate><uri>urn:p</uri></predicate><object>"
	for name, want := range map[string]string{
		"json": `{"head":{"vars":["a","b"]},"results":{"bindings":[
{"a":{"type":"uri","value":"urn:a,b&c\u0020"},"b":{"type":"literal","value":"<\"é\"\\>\r\n\t","xml:lang":"ar","its:dir":"rtl"}},
{"b":{"type":"literal","value":"-1","datatype":"` + rdf.XSD + `integer"}},
{"a":{"type":"bnode","value":"b"},"b":` + jsonParts + jsonParts + `{"type":"literal","value":"1.","datatype":"urn:t"}}}}}}
]}}
`,
		"xml": xmlStart + `<head><variable name="a"/><variable name="b"/></head>
<results>
<result><binding name="a"><uri>urn:a,b&amp;c </uri></binding><binding name="b"><literal xml:lang="ar" ` +
			`xmlns:its="http://www.w3.org/2005/11/its" its:version="2.0" its:dir="rtl">&lt;&quot;é&quot;\&gt;&#13;&#10;&#9;</literal></binding></result>
<result><binding name="b"><literal datatype="` + rdf.XSD + `integer">-1</literal></binding></result>
<result><binding name="a"><bnode>b</bnode></binding><binding name="b">` + xmlParts + xmlParts +
			`<literal datatype="urn:t">1.</literal></object></triple></object></triple></binding></result>
</results>
</sparql>
`,
		"csv": "a,b\r\n\"urn:a,b&c \",\"<\"\"é\"\"\\>\r\n\t\"\r\n,-1\r\n_:b,\"<<( _:b <urn:p> <<( _:b <urn:p> \"\"1.\"\"^^<urn:t> )>> )>>\"\r\n",
		"tsv": "?a\t?b\n" + strings.Join(awkwardRows[0], "\t") + "\n\t-1\n" + strings.Join(awkwardRows[2], "\t") + "\n",
	} {
		if got, err := document(t, name, []string{"a", "b"}, awkwardRows...); got != want || err != nil {
			t.Errorf("%s: got %v\n%s\nwant\n%s", name, err, got, want)
		}
	}
}

func TestXMLRefusesWhatItCannotHold(t *testing.T) {
	for _, term := range []string{`"\u0000"`, `"\b"`, `"\uFFFF"`, "<urn:\uFFFE>"} {
		if _, err := document(t, "xml", []string{"a"}, []string{term}); !errors.Is(err, ErrCharacter) {
			t.Errorf("%s: got %v", term, err)
		}
	}
}

func TestOnlyTurtleNumbersAreBare(t *testing.T) {
	for short, bare := range map[string]bool{
		"+01 integer": true, ".5 decimal": true, "1E-3 double": true, "1.5e3 double": true,
		"1 decimal": false, "1. decimal": false, "1.5 double": false, "1e double": false, "1 int": false, "+-1 integer": false, " integer": false,
	} {
		text, datatype, _ := strings.Cut(short, " ")
		if got := abbreviate(`"` + text + `"^^<` + rdf.XSD + datatype + ">"); (got == text) != bare {
			t.Errorf("%s: got %s", short, got)
		}
	}
}

func TestTable(t *testing.T) {
	got, _ := document(t, "table", []string{"a", "b"}, []string{`"日本"`, "_:b"}, []string{"", "_:c"}, []string{"_:d", ""})
	if want := "?a      ?b\n------  ---\n\"日本\"  _:b\n        _:c\n_:d\n3 rows\n"; got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
	got, _ = document(t, "table", []string{"a"}, slices.Repeat([][]string{{"_:b"}}, measuredRows+2)...)
	if want := "?a\n---\n" + strings.Repeat("_:b\n", measuredRows+2) + "1002 rows\n"; got != want {
		t.Errorf("a long table has %d bytes, want %d", len(got), len(want))
	}
}

func TestRowsAllocateNothing(t *testing.T) {
	for _, format := range Formats {
		w := format.NewWriter(io.Discard)
		w.Head([]string{"a", "b"})
		write := func() {
			for i := range 2000 {
				_ = w.Row(awkwardRows[i%len(awkwardRows)])
			}
		}
		if allocations := testing.AllocsPerRun(1, write); allocations > 0 {
			t.Errorf("%s: %v allocations", format.Name, allocations)
		}
	}
}

// The terms of a row may lie in a snapshot that is unmapped before Close.
func TestNoFormatKeepsTheTermsOfARow(t *testing.T) {
	for _, format := range Formats {
		memory := []byte("<urn:kept>")
		writer := format.NewWriter(nil)
		writer.Head([]string{"x"})
		if err := writer.Row([]string{unsafe.String(&memory[0], len(memory))}); err != nil {
			t.Fatal(err)
		}
		clear(memory)
		var document string
		if err := writer.Close(func(rest []byte) error { document = string(rest); return nil }); err != nil || !strings.Contains(document, "urn:kept") {
			t.Errorf("%s: got %q, %v", format.Name, document, err)
		}
	}
}
