package sparql_test

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"runtime"
	"strings"
	"testing"

	"github.com/ulikunitz/xz"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/sparql"
)

// numbered repeats a text, with its index in place of each '#'.
func numbered(text string, count int, separator string) string {
	parts := make([]string, count)
	for i := range parts {
		parts[i] = strings.ReplaceAll(text, "#", fmt.Sprint(i))
	}
	return strings.Join(parts, separator)
}

// allocating fails the test if the work allocates more than so many MiB in all, whether or not it frees them.
func allocating(t *testing.T, mebibytes uint64, work func()) {
	t.Helper()
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	work()
	runtime.ReadMemStats(&after)
	if used := (after.TotalAlloc - before.TotalAlloc) >> 20; used > mebibytes {
		t.Errorf("allocated %d MiB, want at most %d", used, mebibytes)
	}
}

func asRDFXML(attributes, content string) string {
	return `<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:a="a:" ` + attributes + ">" + content + "</rdf:RDF>"
}

var longIRI = "http://h/" + strings.Repeat("x", 64<<10) + "/"

// Each of these stands for over a gigabyte, or for as much work.
func TestDumpsThatExpandAreRefused(t *testing.T) {
	const uses, prefix, base, sharing = 20_000, "prefix expansion", "the expansion of relative IRIs", "the repetition of a long term"
	language := strings.Repeat("abcdefg-", 8<<10) + "a"
	for _, c := range []struct{ name, text, cause string }{
		{"prefix.ttl", "PREFIX p: <" + longIRI + ">" + numbered("p:a# <a:p> 1 .", uses, "\n"), prefix},
		{"escaped prefix.ttl", "PREFIX p: <" + longIRI + ">" + numbered(`p:a\-# <a:p> 1 .`, uses, "\n"), prefix},
		{"base.ttl", "BASE <" + longIRI + ">" + numbered("<../a#> <a:p> 1 .", uses, "\n"), base},
		{"chain of bases.ttl", strings.Repeat("@base <a/> .\n", 50_000), base},
		{"subject.ttl", "<" + longIRI + "> <a:p> " + numbered("#", uses, ",") + " .", sharing},
		{"graph.trig", "<" + longIRI + "> {" + numbered("<a:s> <a:p> # .", uses, "\n") + "}", sharing},
		{"annotations.ttl", `<a:s> <a:p> "` + longIRI + `"` + strings.Repeat(" ~", uses) + " .", sharing},

		{"namespace.rdf", asRDFXML(`xmlns:p="`+longIRI+`"`, numbered("<p:a#/>", uses, "")), prefix},
		{"base.rdf", asRDFXML(`xml:base="`+longIRI+`"`, numbered(`<a:C rdf:ID="a#"/>`, uses, "")), base},
		{"language.rdf", asRDFXML(`xml:lang="`+language+`"`, "<a:C>"+numbered("<a:p>#</a:p>", uses, "")+"</a:C>"), sharing},
		{"subject.rdf", asRDFXML("", `<a:C rdf:about="`+longIRI+`">`+strings.Repeat("<a:p/>", uses)+"</a:C>"), sharing},
		{"literal.rdf", asRDFXML(`xmlns:p="`+longIRI+`"`, `<a:C><a:p rdf:parseType="Literal">`+strings.Repeat("<p:a/>", uses)+"</a:p></a:C>"), prefix},

		{"prefix.jsonld", `{"@context": {"p": "` + longIRI + `"}, "@graph": [` + numbered(`{"@id": "p:a#", "a:p": 1}`, uses, ",") + "]}", prefix},
		{"prefix in one node.jsonld", `{"@context": {"p": "` + longIRI + `"}, "a:p": [` + numbered(`{"@id": "p:a#"}`, uses, ",") + "]}", prefix},
		{"nested prefix.jsonld", `[{"a:p": {"\u0040context": {"p": "` + longIRI + `"}, ` + numbered(`"p:a#": 1`, uses, ",") + "}}]", prefix},
		{"vocabulary.jsonld", `{"@context": {"@vocab": "` + longIRI + `"}, ` + numbered(`"a#": 1`, uses, ",") + "}", prefix},
		{"terms.jsonld", `{"@context": {"p": "` + longIRI + `", ` + numbered(`"a#": "p:#"`, uses, ",") + "}}", prefix},
		{"chain of terms.jsonld", `{"@context": {"t0": "http://h/"` + chainOfTerms(uses) + "}}", prefix},
		{"chain of bases.jsonld", `{"@context": [` + numbered(`{"@base": "abcdefgh/"}`, uses, ",") + "]}", prefix},
		{
			"growing scope.jsonld",
			`{"@context": {"p": {"@id": "a:p", "@context": {"@vocab": "` + language[:1000] + `/"}}}, ` + strings.Repeat(`"p": {`, 2000) + strings.Repeat("}", 2001), prefix,
		},
		{"key.jsonld", `{"` + longIRI + `": [` + numbered("{}", uses, ",") + "]}", sharing},
		{"arrays.jsonld", `{"a:p": ` + strings.Repeat("[", 5000) + numbered("1", uses, ",") + strings.Repeat("]", 5000) + "}", "the flattening of nested arrays"},
		{"scopes in one node.jsonld", scopedNodes("a:p", 4000), "the work of applying contexts"},
	} {
		t.Run(c.name, func(t *testing.T) {
			// Lenient reading must not turn the refusal into a skipped statement.
			files := sparql.Files{Paths: save(t, c.name, c.text), Lenient: true}
			allocating(t, 300, func() { wantRefusal(t, files, c.cause) })
		})
	}
}

func chainOfTerms(count int) string {
	var text strings.Builder
	for i := range count {
		fmt.Fprintf(&text, `, "t%d": "t%d:abcdefgh/"`, i+1, i)
	}
	return text.String()
}

// scopedNodes has as many nodes as terms under the key. Each node has a type with a scoped context, and two statements.
func scopedNodes(key string, count int) string {
	return `{"@context": {"T": {"@id": "a:T", "@context": {"x": "a:x"}}, ` + numbered(`"t#": "http://h/#"`, count, ",") + `}, "` + key + `": [` +
		numbered(`{"@id": "a:#", "@type": "T", "t#": {"@id": "a:o"}}`, count, ",") + "]}"
}

func TestLenientReadingDoesNotRereadWithoutEnd(t *testing.T) {
	files := sparql.Files{Paths: save(t, "unclosed", strings.Repeat("( <a:x>\n", 5000)), Lenient: true}
	wantRefusal(t, files, "the rereading of broken statements")
}

func TestLargeContextsCostEachNodeTheSame(t *testing.T) {
	const count = 2000
	terms := numbered(`"t#": "http://h/#"`, count, ",")
	contexts := map[string]string{"http://h/large": save(t, "large.jsonld", `{"@context": {`+terms+"}}")[0]}
	nodes := func(members string) string { return numbered(`{"@id": "a:#", `+members+"}", count, ",") }
	for name, text := range map[string]string{
		"type-scoped":       scopedNodes("@graph", count),
		"large and scoped":  `{"@context": {"T": {"@id": "a:T", "@context": {` + terms + `}}}, "@graph": [` + nodes(`"@type": "T", "t#": 1`) + "]}",
		"embedded":          `{"@context": {` + terms + `}, "@graph": [` + nodes(`"@context": {"x": "a:#"}, "x": 1, "t#": 1`) + "]}",
		"supplied and more": "[" + nodes(`"@context": ["http://h/large", {"x": "a:#"}], "x": 1, "t#": 1`) + "]",
		"supplied inside":   "[" + nodes(`"a:p": {"@context": "http://h/large", "t#": 1}`) + "]",
	} {
		t.Run(name, func(t *testing.T) {
			// A copy of the context for each node would take over 400 MiB.
			allocating(t, 100, func() {
				if got := load(t, sparql.Files{Paths: save(t, "data.jsonld", text), Contexts: contexts}).Edges(); got != 2*count {
					t.Errorf("got %d edges", got)
				}
			})
		})
	}
}

// Those with three names in a statement expand past the fixed allowance, so only their own size lets them pass.
func TestLongPrefixesOnEveryTermLoad(t *testing.T) {
	if testing.Short() {
		t.Skip("the files expand to 9 MB")
	}
	const count = 15_000
	iri := "http://h/" + strings.Repeat("x", 190) + "/"
	for name, text := range map[string]string{
		"prefix.ttl":    "PREFIX : <" + iri + ">" + numbered(":# :p :#.", count, "\n"),
		"objects.ttl":   "PREFIX : <" + iri + "> :s :p " + numbered(":#", count, ",") + ".",
		"base.trig":     "BASE <" + iri + "> <g>{" + numbered("<#><p><#>.", count, "") + "}",
		"namespace.rdf": asRDFXML(`xmlns="`+iri+`" xml:base="`+iri+`"`, numbered(`<C rdf:about="#"/>`, count, "")),
		"prefix.jsonld": `{"@context": {"@base": "` + iri + `", "@vocab": "` + iri + `", "p": {"@type": "@id", "@context": {}}}, "p": [` + numbered(`"#"`, count, ",") + "]}",
	} {
		if got := load(t, sparql.Files{Paths: save(t, name, text)}).Edges(); got != count {
			t.Errorf("%s: got %d edges", name, got)
		}
	}
}

func TestAnArchiveThatAsksTooMuchIsRefused(t *testing.T) {
	var packed bytes.Buffer
	writer, _ := xz.NewWriter(&packed)
	_, _ = io.WriteString(writer, "<a:s> <a:p> <a:o> .\n")
	_ = writer.Close()
	// The header of the first block follows that of the stream. 40 stands for a dictionary of 4 GiB.
	header := packed.Bytes()[12:24]
	header[4] = 40
	binary.LittleEndian.PutUint32(header[8:], crc32.ChecksumIEEE(header[:8]))
	allocating(t, 20, func() { wantRefusal(t, piped(packed.String()), "the xz archive asks for more memory than the limit") })
}

// checksLeft is a context whose deadline passes after it has been checked so many times.
type checksLeft struct {
	context.Context
	count int
}

func (c *checksLeft) Err() error {
	if c.count > 0 {
		c.count--
		return nil
	}
	return context.DeadlineExceeded
}

func TestQueriesHaveBounds(t *testing.T) {
	data := "PREFIX : <a:> PREFIX long: <" + longIRI + "> :0 :0 :1 . :1 :1 :2 ."
	service := adapter.Start(piped(data), adapter.Options{})
	defer service.Close()
	if err := service.WaitReady(t.Context()); err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct{ query, want string }{
		{"PREFIX p: <" + longIRI + "> ASK { VALUES ?x { " + numbered("p:#", 20_000, " ") + " } }", "prefix expansion exceeds"},
		{"BASE <" + longIRI + "> ASK { VALUES ?x { " + numbered("<../#>", 20_000, " ") + " } }", "the expansion of relative IRIs exceeds"},
		{"BASE <http://h/> " + strings.Repeat("BASE <abcdefgh/> ", 20_000) + "ASK {}", "the expansion of relative IRIs exceeds"},
		{"ASK { long:a ?p ?o }", `the data's prefix "long:" is longer than the limit of 4 KiB`},
		{"ASK { ?s (" + strings.Repeat("a|", 2_000_000) + "a)* ?o }", "column 100009: the path has more steps than the limit of 50000"},
		{"ASK { ?s (" + strings.Repeat("a|", 10_000) + "a)* " + numbered("?o#", 1000, ",") + " }", "the paths of the query have more steps"},
		{"ASK {" + strings.Repeat("FILTER("+strings.Repeat("(", 900)+numbered("?v#", 4000, "||")+numbered("||?w#)", 900, "")+")", 50) + "}", "mention variables more often"},
		{"SELECT " + numbered("(?x AS ?v#)", 300, "") + " { BIND('" + strings.Repeat("x", 1<<20) + "' AS ?x) }", "a row of the result is longer"},

		// These are ten times what users bring.
		{"SELECT ?o { :0 (" + numbered(":#", 40_000, "|") + ")+ ?o } ORDER BY ?o", "?o\n<a:1>\n<a:2>\n"},
		{"SELECT ?o { :0 " + numbered(":#", 4000, "|") + " ?o }", "?o\n<a:1>\n"},
		{"BASE <" + longIRI + "> SELECT ?o { VALUES ?s { " + numbered(":#", 100_000, " ") + " } ?s :1 ?o }", "?o\n<a:2>\n"},
		{"SELECT ?o { ?s :1 ?o FILTER(?s IN (" + numbered(":#", 10_000, ",") + ")) }", "?o\n<a:2>\n"},
		{"ASK { VALUES ?x { " + strings.Repeat("true-1", 20_000) + " } }", "true"},
	} {
		var out strings.Builder
		allocating(t, 200, func() {
			_, err := sparql.Query{Text: c.query}.Run(t.Context(), service, &out)
			refused := errors.Is(err, adapter.ErrInvalid) || errors.Is(err, adapter.ErrTooLarge)
			if refused && !strings.Contains(err.Error(), c.want) || !refused && !strings.Contains(out.String(), c.want) {
				t.Errorf("%.60s: got %.200q, %.200v, want %q", c.query, out.String(), err, c.want)
			}
		})
	}

	// The deadline passes while each is parsed, or for the last ones while they are planned.
	for _, c := range []struct {
		query  string
		checks int
	}{
		{"ASK { VALUES ?x { " + strings.Repeat(":0 ", 500_000) + " } }", 20},
		{"ASK { " + numbered("BIND(1 AS ?v#)", 4900, "") + " }", 20},
		{"SELECT " + numbered("(1 AS ?v#)", 4900, "") + " {}", 100},
		{"ASK { " + numbered("?v# :0 ?s .", 4900, "") + " }", 100},
	} {
		ctx := &checksLeft{Context: t.Context(), count: c.checks}
		allocating(t, 70, func() {
			_, err := sparql.Query{Text: c.query}.Run(ctx, service, io.Discard)
			if !errors.Is(err, context.DeadlineExceeded) || errors.Is(err, adapter.ErrInvalid) {
				t.Errorf("%.60s: got %v", c.query, err)
			}
		})
	}
}

func TestPathsHaveBounds(t *testing.T) {
	notation := load(t, piped("PREFIX : <a:> PREFIX p: <"+longIRI[:4000]+"> :s :p :o .")).Notation()
	const steps = "the path has more steps than the limit of 50000"
	for _, parse := range []func(string) (adapter.Path, error){notation.Path, sparql.ParseTypePath} {
		for text, want := range map[string]string{
			"(" + strings.Repeat("a|", 2_000_000) + "a)*":                                                "column 100000: " + steps,
			"!(" + strings.Repeat("a|", 2_000_000) + "a)":                                                steps,
			strings.Repeat(strings.Repeat("(", 900)+"a"+strings.Repeat(")*", 900)+"|", 1000):             steps,
			strings.Repeat("(:x|", 900) + ":y*|" + numbered(":p#", 5000, "|") + strings.Repeat(")", 900): "<nil>",
		} {
			allocating(t, 100, func() {
				if _, err := parse(text); !strings.Contains(fmt.Sprint(err), want) {
					t.Errorf("%.20s: got %v, want %q", text, err, want)
				}
			})
		}
		if got, err := parse("(" + numbered(":p#", 49_999, "|") + ")*"); err != nil || len(got.Forward.Labels) != 49_999 {
			t.Errorf("at the limit: %d labels, %v", len(got.Forward.Labels), err)
		}
	}
	if _, err := notation.Path(numbered("p:#", 40_000, "|")); !strings.Contains(fmt.Sprint(err), "prefix expansion exceeds") {
		t.Errorf("got %v", err)
	}
	wantRefusal(t, sparql.Files{Paths: []string{"-"}, Prefixes: map[string]string{"p": longIRI}}, "longer than the limit of 4 KiB")
}
