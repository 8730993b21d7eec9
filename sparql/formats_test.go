package sparql_test

import (
	"encoding/binary"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/sparql"
)

const rdfOpening = `<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:x="a:/">`

// inXML and inJSON state that <a:/s> has the value as its <a:/p>.
func inXML(value string) string {
	return rdfOpening + "\n<rdf:Description rdf:about='a:/s'>\n<x:p>" + value + "</x:p></rdf:Description></rdf:RDF>\n"
}

func inJSON(value string) string {
	return "{\n\"@context\": {\"x\": \"a:/\"},\n\"@id\": \"x:s\", \"x:p\": \"" + value + "\"}\n"
}

func declaring(encoding string) string { return "<?xml version='1.0' encoding='" + encoding + "'?>\n" }

func TestXMLAndJSONAsPeopleSaveThem(t *testing.T) {
	for extension, clean := range map[string]string{".RDF": inXML("é\n😀"), ".jsonld": inJSON(`é\n😀`)} {
		for _, content := range []string{
			clean, "\uFEFF" + clean, "\n " + clean, strings.TrimSpace(clean), compress(clean),
			strings.ReplaceAll(clean, "\n", "\r\n"), strings.ReplaceAll(clean, "\n", "\r"),
			asUTF16(binary.LittleEndian, "\uFEFF"+clean), asUTF16(binary.BigEndian, clean),
		} {
			for _, name := range []string{"data" + extension, "data", "data.owl"} {
				wantSummary(t, sparql.Files{Paths: save(t, name, content)}, `<a:/s> "é\n😀": 1`)
			}
		}
		if _, known, err := load(t, piped(clean)).Vertex("x:s"); !known {
			t.Errorf("%s: the file's prefix does not name a node: %v", extension, err)
		}
	}
}

func TestOnlyTheRootElementMakesAnHTMLPage(t *testing.T) {
	const feed = `<?xml version="1.0"?><!-- a --><channel xmlns="a:/"><!-- b --><title>x</title><?c?><body>x</body></channel>`
	wantSummary(t, piped(feed), `_:_1-1 <a:/channel> "x": 3`)
}

func TestDeclaredEncodings(t *testing.T) {
	for content, want := range map[string]string{
		declaring("ISO-8859-1") + inXML("caf\xE9"):                      "café",
		declaring("cp1252") + inXML(strings.Repeat("\x80", 9000)):       strings.Repeat("€", 9000),
		declaring("Shift_JIS") + inXML("\x93\xFA"):                      "日",
		declaring("utf-16") + inXML("café"):                             "café",
		"\uFEFF" + declaring("latin1") + inXML("café"):                  "café",
		asUTF16(binary.LittleEndian, declaring("UTF-16")+inXML("café")): "café",
	} {
		wantSummary(t, piped(content), `<a:/s> "`+want+`": 1`)
	}
	wantRefusal(t, piped(inXML("caf\xE9")), "standard input:3:9: byte 0xE9 is not UTF-8; if the text is Latin-1")
	wantRefusal(t, piped(declaring("Shift_JIS")+inXML("\x93 ")), "bytes that are not Shift_JIS")
	wantRefusal(t, piped(declaring("klingon")+inXML("")), `unknown encoding "klingon"`)
}

func TestHugeLiteralInEveryFamily(t *testing.T) {
	value := strings.Repeat("0123456789", 4<<20)
	if testing.Short() {
		value = value[:2<<20]
	}
	for _, content := range []string{inXML(value), inJSON(value), `<a:/s> <a:/p> "` + value + `" .`} {
		files := piped(content)
		files.Lenient = true
		if got := load(t, files).Name(1); got != `"`+value+`"` {
			t.Errorf("a literal of %d bytes", len(got))
		}
	}
}

func TestLoadingOpensNothingElse(t *testing.T) {
	server := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) { t.Errorf("fetched %s", r.URL) }))
	defer server.Close()
	others := save(t, "entity", "other", "context", `{"@context": {"p": "a:p"}}`, "dtd", `<!ENTITY e "other">`)
	for _, prefix := range []string{server.URL, "file://", ""} {
		for content, want := range map[string]string{
			`<!DOCTYPE rdf:RDF [<!ENTITY e SYSTEM "` + prefix + others[0] + `">]>` + inXML("&e;"):      "is external",
			`<!DOCTYPE rdf:RDF [<!ENTITY % d SYSTEM "` + prefix + others[2] + `">%d;]>` + inXML("&e;"): "is external",
			`<!DOCTYPE rdf:RDF SYSTEM "` + prefix + others[2] + `">` + inXML("&e;"):                    "an external DTD is never read",
			`{"@context": "` + prefix + others[1] + `", "p": 1}`:                                       "is never fetched",
			`{"@context": {"@import": "` + prefix + others[1] + `"}, "p": 1}`:                          "is never fetched",
		} {
			wantRefusal(t, sparql.Files{Paths: save(t, "data", content), Lenient: true}, want)
		}
	}
	files := piped(`{"@context": "` + server.URL + `/é", "@id": "a:s", "p": "o"}`)
	files.Contexts = map[string]string{server.URL + "/é": others[1]}
	wantSummary(t, files, `<a:s> "o": 1`)
}

func TestTripleTermsAreNodes(t *testing.T) {
	dataset := load(t, sparql.Files{Paths: save(t, "one.nt", "", "two.ttl", `PREFIX : <a:> _:b :p "x"@AR--rtl ~ :claim {| :by :me |} .`)})
	const term = `<<( _:_2.b <a:p> "x"@ar--rtl )>>`
	if got, want := summary(dataset), `_:_2.b "x"@ar--rtl <a:claim> `+term+` <a:me>: 3`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	for _, text := range []string{term, `<<(_:_2.b :p 'x'@ar--rtl)>>`} {
		if v, known, err := dataset.Vertex(text); !known || dataset.Name(v) != term {
			t.Errorf("%s: %v, %v", text, known, err)
		}
	}
}

func warningsOf(t *testing.T, files sparql.Files) (dataset *adapter.Dataset, warnings []string) {
	t.Helper()
	dataset, err := adapter.Load(t.Context(), files, adapter.LoadOptions{Warn: func(message string) { warnings = append(warnings, message) }})
	if err != nil {
		t.Fatal(err)
	}
	return dataset, warnings
}

func TestLenientReport(t *testing.T) {
	text := "<a:b c> <a:p q> <a:o> .\n" + strings.Repeat("junk\n", 7)
	wantRefusal(t, piped(text), "standard input:1:5: an IRI cannot hold a space; write it as %20 (Files.Lenient accepts this)")
	files := piped(text)
	files.Lenient, files.Predicates = true, []string{"<a:p q>"}
	dataset, warnings := warningsOf(t, files)
	if len(warnings) != 9 || warnings[0] != "standard input: accepted 2 ill-formed terms" ||
		warnings[3] != "standard input: skipped 7 statements that could not be read; the first 5 follow" ||
		!strings.HasPrefix(warnings[8], "standard input:6:1: ") {
		t.Errorf("got %q", warnings)
	}
	for _, name := range []string{"<a:b c>", "a:b c", dataset.Name(0)} {
		if _, known, err := dataset.Vertex(name); !known {
			t.Errorf("%s is unknown: %v", name, err)
		}
	}
}

func TestFolder(t *testing.T) {
	root := t.TempDir()
	for name, content := range map[string]string{
		"a.NT": "_:b <a:p> <a:1> .", "b/c.ttl.gz": compress("_:b <a:p> <a:2> ."), "b/part-0": "# c\n<a:3> <a:p> <a:3> .",
		"d.xml": inXML("4"), "e.json": inJSON("5"), ".git/x.nt": "junk", "._a.NT": "junk",
		"README": "See <a:1>.", "catalog.xml": "<?xml version='1.0'?><catalog/>", "package.json": `{"a": 1}`, "x.zip": "PK\x03\x04",
	} {
		path := filepath.Join(root, name)
		if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	dataset, warnings := warningsOf(t, sparql.Files{Paths: []string{root}})
	if got := summary(dataset); got != `_:b <a:1> _:_2.b <a:2> <a:3> <a:/s> "4" "5": 5` {
		t.Errorf("got %s", got)
	}
	want := fmt.Sprintf("%s: left out 4 files that did not look like RDF: %[1]s/README, %[1]s/catalog.xml, %[1]s/package.json, %[1]s/x.zip", root)
	if !slices.Equal(warnings, []string{want}) {
		t.Errorf("got %q", warnings)
	}
	wantRefusal(t, sparql.Files{Paths: []string{filepath.Dir(save(t, "part-0.gz", compress("<a:s> <a:p> <a:o> .")[:30])[0])}}, "truncated")
}
