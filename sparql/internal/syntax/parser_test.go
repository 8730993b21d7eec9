package syntax

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
)

var testDefaults = Defaults{Namespace: func(prefix string) (string, error) {
	if prefix != "" {
		return "", fmt.Errorf("unknown prefix %q", prefix)
	}
	return "urn:", nil
}}

var refusals = map[string]string{
	"":                                          "line 1, column 1: expected SELECT or ASK, found the end of the query",
	"ASK {\r\n :é :p :o\r :s :p :o }":           `line 3, column 2: expected '.' or '}', found ":s"`,
	"\uFEFFASK { ?s x:p ?o }":                   `line 1, column 10: unknown prefix "x"`,
	"ASK { <s> :p ?o }":                         "line 1, column 7: the IRI <s> is relative",
	"ASK { <urn:a b> :p ?o }":                   `line 1, column 7: expected a variable, an IRI, a literal or a blank node, found "<", which starts no IRI`,
	"ASK { ?s :p 'x }":                          "line 1, column 13: the string that starts here is never closed",
	"ASK { ?s :p '\xff' }":                      "line 1, column 14: the query is not UTF-8",
	"ASK { ?s :p{3,1} ?o }":                     "line 1, column 15: a path cannot repeat at least 3 times and at most 1",
	"ASK { ?s :p{-1} ?o }":                      "line 1, column 13: expected a number of repetitions",
	"ASK { ?s :p{1.5} ?o }":                     "line 1, column 13: expected a number of repetitions",
	"ASK { ?s :p{'1'} ?o }":                     "line 1, column 13: expected a number of repetitions",
	"ASK { ?s :p{1,2 ?o }":                      "line 1, column 17: expected '}' at the end of a repetition",
	"ASK { ?s :p{":                              "line 1, column 13: expected a number of repetitions",
	"ASK { ?s :p{9999999999} ?o }":              "line 1, column 13: a path cannot repeat more than 2147483647 times",
	"ASK { ?s :p/%* ?o }":                       "line 1, column 13: a query has no %; write !() for any predicate",
	"ASK { ?s :p/[:C] ?o }":                     `line 1, column 13: expected a predicate, found "["; a path in a query has no node tests`,
	"ASK { ?s :p** ?o }":                        "line 1, column 13: expected a variable",
	"ASK { ?s ?p+ ?o }":                         "line 1, column 12: expected a variable",
	"ASK { [] }":                                "line 1, column 10: expected a predicate",
	"ASK { _:b :p ?o OPTIONAL { _:b :q ?o } }":  "line 1, column 28: the blank node _:b is used in another group",
	"ASK { ?s :p ?o FILTER(COUNT(*) > 1) }":     "line 1, column 23: COUNT can stand only in",
	"ASK { FILTER(STR(1, 2)) }":                 "line 1, column 14: STR takes one argument",
	"ASK { VALUES (?a ?a) {} }":                 "line 1, column 18: VALUES lists ?a twice",
	"ASK {} LIMIT -1":                           "line 1, column 14: expected a whole number",
	"ASK {} LIMIT 1 LIMIT 1":                    "line 1, column 16: expected the end",
	"SELECT (1 AS ?s) { ?s :p ?o }":             "line 1, column 8: ?s is in use already",
	"SELECT ?s (COUNT(*) AS ?n) { ?s :p ?o }":   "line 1, column 8: ?s is selected, but is neither in GROUP BY",
	"ASK { MINUS {} ?s }":                       "line 1, column 19: expected a predicate",
	"SELECT * FROM :g {}":                       "line 1, column 10: FROM is not supported",
	"describe :a":                               "line 1, column 1: DESCRIBE is not supported",
	"INSERT DATA {}":                            "line 1, column 1: SPARQL Update (INSERT) is not supported",
	"ASK { SERVICE SILENT :e {} }":              "line 1, column 7: calling another SERVICE is not supported",
	"ASK { FILTER regex(?a, 'x') }":             "line 1, column 14: the function REGEX is not supported",
	"ASK { FILTER(?a -1 > 0) }":                 "line 1, column 17: arithmetic (-) is not supported",
	"ASK { << ?s ?p ?o >> :q ?r }":              "line 1, column 7: a triple term or reified triple is not supported",
	"ASK { ?s :p ?o } GROUP BY ?s ORDER BY ?o":  "line 1, column 30: HAVING or ORDER BY on the ungrouped variable ?o is not supported",
	"ASK " + strings.Repeat("{", 1001):          "line 1, column 1005: brackets are nested deeper than the limit of 1000",
	"ASK { ?s " + strings.Repeat("(", 1000):     "line 1, column 1009: brackets are nested deeper",
	"ASK { FILTER" + strings.Repeat("(", 1000):  "line 1, column 1012: brackets are nested deeper",
	"ASK {" + strings.Repeat("{}", 5000):        "line 1, column 10006: the query has more patterns",
	"ASK { ?s :p " + strings.Repeat("[:p", 1e3): "line 1, column 3010: brackets are nested deeper",
}

func TestRefusals(t *testing.T) {
	for text, want := range refusals {
		if _, err := Parse(t.Context(), text, testDefaults); !strings.HasPrefix(fmt.Sprint(err), want) {
			t.Errorf("%.80q:\n got %v\nwant %s", text, err, want)
		}
	}
}

func TestOperandsAreBounded(t *testing.T) {
	_, err := Parse(t.Context(), "ASK { FILTER(?a IN (?a"+strings.Repeat(",?a", maxOperands)+")) }", testDefaults)
	if !strings.Contains(fmt.Sprint(err), "more operands than the limit") {
		t.Errorf("got %v", err)
	}
}

func TestTerms(t *testing.T) {
	const xsd = "^^<http://www.w3.org/2001/XMLSchema#"
	query, err := Parse(t.Context(), `base <http://h/a/b> PREFIX :<c#> prefix a.b: <../> select $x{VALUES?x{: :a.b a.b:c\?%20 <\u00E9> # 1
		TRUE -1 +.5 1.e3 'a"\t'@EN-gb """x
""" "s"`+xsd+`string> "1" ^^ :t undef}}`, testDefaults)
	if err != nil {
		t.Fatal(err)
	}
	want := []string{
		"<http://h/a/c#>", "<http://h/a/c#a.b>", "<http://h/c?%20>", "<http://h/a/é>", `"true"` + xsd + "boolean>", `"-1"` + xsd + "integer>",
		`"+.5"` + xsd + "decimal>", `"1.e3"` + xsd + "double>", `"a\"\t"@en-gb`, `"x\n"`, `"s"`, `"1"^^<http://h/a/c#t>`, "",
	}
	if got := query.Root.Parts[0].Cells; !slices.Equal(got, want) {
		t.Errorf("got %q\nwant %q", got, want)
	}
}

func TestPrecedenceInPaths(t *testing.T) {
	for text, want := range map[string]string{
		":a|^:b/:c*|:d": "(<urn:a>|((^<urn:b>)/<urn:c>*)|<urn:d>)",
		"^:a+":          "(^<urn:a>+)",
		"!:a?/!()":      "(!(<urn:a>)?/!())",
		"!(^:a|:b|^:c)": "(!(<urn:b>)|(^!(<urn:a>|<urn:c>)))",
	} {
		query, err := Parse(t.Context(), "ASK{?s("+text+")+?o.}", testDefaults)
		if err != nil {
			t.Fatal(err)
		}
		if got := query.Root.Parts[0].Path.Parts[0].String(); got != want {
			t.Errorf("%s: got %s, want %s", text, got, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	for text := range refusals {
		if len(text) < 100 {
			f.Add(text)
		}
	}
	const valid = `PREFIX e: <urn:e> SELECT DISTINCT ?s (COUNT(DISTINCT ?o) AS ?n) { ?s a/(e:p|!^:q)* ?o, [ :p (1 'x'@en) ]; ?p _:b
		OPTIONAL { GRAPH ?g { ?o :p? ?z } FILTER(?z NOT IN (1.5, :a) || !BOUND(?g)) } { BIND(STR(?s) AS ?t) } UNION { SELECT * {} LIMIT 1 }
		FILTER NOT EXISTS { VALUES (?s ?o) { (UNDEF true) } } } GROUP BY ?s HAVING (COUNT(*) > 1) ORDER BY DESC(?n) OFFSET 1`
	if _, err := Parse(f.Context(), valid, testDefaults); err != nil {
		f.Fatalf("the valid seed does not parse: %v", err)
	}
	f.Add(valid)
	f.Fuzz(func(t *testing.T, text string) {
		query, err := Parse(t.Context(), text, testDefaults)
		if err == nil {
			checkPattern(t, query.Root, len(query.Names))
			return
		}
		if refusal, ok := errors.AsType[*rdf.SyntaxError](err); !ok || min(refusal.Line, refusal.Column) < 1 || refusal.Line+refusal.Column > int64(len(text))+2 {
			t.Errorf("the error has no place in the text: %v", err)
		}
	})
}

// checkPattern checks what the evaluator relies on.
func checkPattern(t *testing.T, p *Pattern, variables int) {
	if len(p.Certain.Without(p.Visible))+len(p.Visible.Without(p.Mentioned)) > 0 || !slices.IsSorted(p.Mentioned) ||
		slices.ContainsFunc(p.Mentioned, func(v Var) bool { return v < 0 || int(v) >= variables }) || p.Kind == Values && len(p.Cells) != p.Rows*len(p.Columns) {
		t.Errorf("malformed pattern: %+v", p)
	}
	if p.Kind == Closure {
		again, err := Parse(t.Context(), "ASK { ?s "+p.Path.String()+" ?o }", testDefaults)
		if err == nil && again.Root.Parts[0].Path.String() != p.Path.String() || err != nil && !strings.Contains(err.Error(), "limit") {
			t.Errorf("%s does not read back as itself: %v", p.Path, err)
		}
	}
	for _, part := range p.Parts {
		checkPattern(t, part, variables)
	}
}
