package sparql_test

import (
	"fmt"
	"os"
	"regexp"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/traditionalchinese"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/sparql"
)

var hintPattern = regexp.MustCompile(`Files\.Format \w+|Files\.Lenient|Files\.Base|extension \.\w+`)

func TestEveryHintWorks(t *testing.T) {
	const (
		triple, quad = "<a:s> <a:p> <a:o> .\n", "<a:s> <a:p> <a:o> <a:g> .\n"
		prefix, n3   = "@prefix : <a:> .\n:s :p :o .\n", "N3's rules, formulas and variables are not RDF"
	)
	long := strings.Repeat(triple, 60_000)
	for _, c := range []struct{ name, text, cause, hint string }{
		{"a.nq", `<> <u:p> "x" <u:g> .`, "is relative", ""},
		{"a.nq", quad + `<> <u:p> "x" <u:g> .`, "is relative", "Files.Lenient"},
		{"a.nt", `<> <u:p> "x" .`, "is relative", "Files.Format turtle"},
		{"a.nt", quad, "a fourth term", "Files.Format nquads"},
		{"a.nt", quad + "<a:s> .", "a fourth term", ""},
		{"a.nt", prefix, "no directives", "Files.Format turtle"},
		{"a.nt", prefix + long, "no directives", "Files.Format turtle"},
		{"a.nt", prefix + ":g { :s :p :o }", "no directives", "Files.Format trig"},
		{"a.nt", prefix + ":s :p", "no directives", ""},
		{"a.nt", long + "<a:s> .", "expected a predicate", "Files.Lenient"},
		{"a.nt", "<a:s> <a:p> <a b> .\n", "a space", ""},
		{"a.nt", "<a:s> <a:p> <a:a b> .\n", "a space", "Files.Lenient"},
		{"a.ttl", quad, "expected '.'", "Files.Format nquads"},
		{"a.ttl", "<a:g> { " + triple + "}", "no graphs", "Files.Format trig"},
		{"a.ttl", "x:s x:p x:o .", "not declared", ""},
		{"a.ttl", triple + "x:s x:p x:o .\n@prefix x .", "not declared", ""},
		{"a.ttl", `{"@id": "a:s", "a:p": 1}`, "looks like JSON", "Files.Format jsonld"},
		{"a.ttl", `{"name": "package"}`, "looks like JSON, but as jsonld it fails too", ""},
		{"a.ttl", `<?xml version="1.0"?><list><item>1</item></list>`, "looks like XML, but as rdfxml it fails too", ""},
		{"a.ttl", "from,label,to\na,b,c\n", "looks like an edge table", "Files.Format csv"},
		{"a.jsonld", quad, "looks like Turtle or one of its kin", "Files.Format nquads"},
		{"a.jsonld", `[{"@id": 1, "a:p": 1}]`, "invalid JSON-LD", ""},
		{"a.jsonld", `[{"@id": 1, "a:p": 1}, {"a:p": 1}]`, "invalid JSON-LD", "Files.Lenient"},
		{"a.jsonld", `{"@context": {"@base": null}, "@id": "s", "a:p": 1}`, "is relative", ""},
		{"a.rdf", asRDFXML("", "<rdf:li/>"), "cannot describe a node", ""},
		{"-", "<s> <p> <o> .", "is relative", "Files.Base"},
		{"-", "<s> <p> <o> <g> .", "is relative", ""},

		{"a.n3", "{ ?x :p ?y } => { ?y :q ?x } .", n3, ""},
		{"a.n3", prefix + "{ ?x :p ?y } => { ?y :q ?x } .", n3, ""},
		{"a.n3", prefix + "{ :a :p :b } => { :b :q :a } .", n3, ""},
		{"a.n3", prefix + "{ :a :p :b } <= { :b :q :a } .", n3, ""},
		{"a.n3", prefix + ":a :says { :a :p :b . :b :p :c . :c :p :d } .", n3, ""},
		{"a.n3", prefix + "{ :a :p :b } :is :false .", n3, ""},
		{"a.n3", prefix + "{ :a :p :b } :implies { :b :q :a } .", n3, ""},
		{"a.n3", prefix + "@forAll :x .", n3, ""},
		{"a.ttl", prefix + "{ ?x :p ?y } => { ?y :q ?x } .", "rules as N3 has", ""},
	} {
		files := func() sparql.Files { return piped(c.text) }
		if c.name != "-" {
			paths := save(t, c.name, c.text)
			files = func() sparql.Files { return sparql.Files{Paths: paths} }
		}
		_, err := adapter.Load(t.Context(), files(), adapter.LoadOptions{})
		message := fmt.Sprint(err)
		if hints := strings.Join(hintPattern.FindAllString(message, -1), ", "); !strings.Contains(message, c.cause) || hints != c.hint {
			t.Errorf("%s with %.60q: got %v, want %q with the hint %q", c.name, c.text, err, c.cause, c.hint)
			continue
		}
		followed := files()
		switch option, value, _ := strings.Cut(c.hint, " "); option {
		case "Files.Format":
			followed.Format = value
		case "Files.Base":
			followed.Base = "http://h/"
		default:
			followed.Lenient = true
		}
		// Where no hint is given, lenient reading must fail too: a formula must not load as facts.
		if _, err := adapter.Load(t.Context(), followed, adapter.LoadOptions{}); (err == nil) != (c.hint != "") {
			t.Errorf("%s with %.60q, after the hint %q: %v", c.name, c.text, c.hint, err)
		}
	}
}

func TestAmongSeveralFilesTheHintIsAName(t *testing.T) {
	paths := save(t, "a.jsonld", `{"a:p": 1}`, "b.nt", "PREFIX : <a:> :s :p :o .")
	wantRefusal(t, sparql.Files{Paths: paths}, "give it the extension .ttl")
	if err := os.Rename(paths[1], paths[1]+".ttl"); err != nil {
		t.Fatal(err)
	}
	load(t, sparql.Files{Paths: []string{paths[0], paths[1] + ".ttl"}})
}

// In Shift-JIS, Big5 and GBK, the second byte of a character may be a backslash or a bracket.
func TestLegacyEncodingsAreNamed(t *testing.T) {
	for text, legacy := range map[string]encoding.Encoding{
		"表示": japanese.ShiftJIS, "ソ": japanese.ShiftJIS, "性能 ボタン": japanese.ShiftJIS, "功": traditionalchinese.Big5, "誠": simplifiedchinese.GBK,
		"日本語": japanese.EUCJP, "café": charmap.Windows1252, "été": charmap.Windows1252,
	} {
		saved, err := legacy.NewEncoder().String(text)
		if err != nil {
			t.Fatal(err)
		}
		for name, content := range map[string]string{
			"one line.jsonld": `{"@id": "a:s", "a:p": "$", "a:q": "x"}`,
			"lines.jsonld":    "[\n{\"a:p\": \"$\",\n\"$\": 1}\n]",
			"context.jsonld":  `{"@context": {"$": "a:p"}, "@graph": [{"$": 1}]}`,
			"a.nt":            `<a:s> <a:p> "$" .`,
			"iri.nt":          `<a:s> <a:p> <a:$> .`,
			"a.ttl":           `PREFIX : <a:> :s :p :$, """$""" .`,
			"a.rdf":           asRDFXML("", `<a:C a:p="$"/>`),
		} {
			content = strings.ReplaceAll(content, "$", saved)
			wantRefusal(t, sparql.Files{Paths: save(t, name, content)}, "is not UTF-8; if the text is Latin-1, Shift-JIS or in another legacy encoding")
		}
	}
}

func TestCommonSlipsInJSONAreNamed(t *testing.T) {
	for text, want := range map[string]string{
		"// about\n{}":             "1:1: expected '{' or '[' to start JSON-LD, found '/'; JSON has no comments",
		"[{\"a:p\": 1 /* one */}]": "JSON has no comments",
		"```json\n{}\n```":         "remove the Markdown fence",
		`{"a:p": 1,}`:              "1:11: found '}'; JSON allows no comma after the last item",
		`{"a:p": [1, ]}`:           "JSON allows no comma after the last item",
		`{"a:p": NaN}`:             "JSON has no NaN",
		`{'a:p': 1}`:               "JSON has only double quotes",
	} {
		wantRefusal(t, sparql.Files{Paths: save(t, "a.jsonld", text)}, want)
	}
}
