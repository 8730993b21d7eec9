package sparql

import (
	"reflect"
	"strings"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/turtle"
)

func testNotation(t testing.TB) *notation {
	known, err := newPrefixes(map[string]string{"given:": "<g:>"})
	if err != nil {
		t.Fatal(err)
	}
	for _, declaration := range [][2]string{
		{"ex", "e:"}, {"ex", "e:"}, {"", "d:"}, {"http", "h:"}, {"schema", "http://schema.org/"},
		{"given", "one:"}, {"given", "two:"}, {"twice", "one:"}, {"twice", "two:"},
	} {
		known.declare(declaration[0], declaration[1])
	}
	return &notation{prefixes: known, base: "http://base/"}
}

var nodes = map[string]string{
	"<a:b>":                            "<a:b>",
	" <a:b>\r":                         "<a:b>",
	`<a:\u00e9>`:                       "<a:é>",
	"<b>":                              "<http://base/b>",
	"http://h/a?b#c":                   "<http://h/a?b#c>",
	"urn:v:1":                          "<urn:v:1>",
	"ex:a":                             "<e:a>",
	":a":                               "<d:a>",
	"ex:":                              "<e:>",
	"ex:Paris_(band)":                  "<e:Paris_(band)>",
	`ex:Paris_\(band\)`:                "<e:Paris_(band)>",
	"given:a":                          "<g:a>",
	"schema:Thing":                     "<http://schema.org/Thing>",
	"wd:Q5":                            "<http://www.wikidata.org/entity/Q5>",
	"_:_2.b":                           "_:_2.b",
	`"a:b\n\u0000"@en`:                 `"a:b\n\u0000"@en`,
	`"a"^^<a:b>`:                       `"a"^^<a:b>`,
	"'a\tb'@EN":                        `"a\tb"@en`,
	`"a"^^xsd:string`:                  `"a"`,
	"<<(_:_1-1 a <<( ex:a :b 1 )>>)>>": "<<( _:_1-1 " + rdf.Type + ` <<( <e:a> <d:b> "1"^^<` + rdf.XSD + "integer> )>> )>>",
	"42":                               `"42"^^<http://www.w3.org/2001/XMLSchema#integer>`,
}

func TestNodes(t *testing.T) {
	n := testNotation(t)
	for text, want := range nodes {
		if got, err := n.Node(text); got != want || err != nil {
			t.Errorf("%q: got %s, %v; want %s", text, got, err, want)
		}
		if allocations := testing.AllocsPerRun(10, func() { _, _ = n.Node(want) }); allocations > 0 {
			t.Errorf("%s is canonical but takes %v allocations", want, allocations)
		}
	}
	for text, want := range map[string]string{
		"":               "expected <IRI>",
		"alice":          `found the bare word "alice"`,
		"<a:b":           "expected '>'",
		"<a:b> x":        "expected the end of the node",
		"ex:a b":         "cannot hold a space",
		"_:":             "blank node label",
		`"open`:          "never closed",
		`"a"^^no:t`:      `unknown prefix "no:"`,
		"<< :a :b :c >>": "a triple term is written <<( s p o )>>",
		"twice:a":        "both <one:> and <two:>",
	} {
		if got, err := n.Node(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %s, %v; want an error with %s", text, got, err, want)
		}
	}
}

func only(labels ...string) adapter.LabelSet { return adapter.LabelSet{Labels: labels} }

func TestPaths(t *testing.T) {
	n := testNotation(t)
	for text, want := range map[string]adapter.Path{
		"a":                  {Forward: only(rdf.Type), NonEmpty: true, MaxHops: 1},
		"(ex:b|<e:a>|ex:a)*": {Forward: only("<e:a>", "<e:b>")},
		"^(:a.b|^<x/y>)+":    {Forward: only("<http://base/x/y>"), Backward: only("<d:a.b>"), NonEmpty: true},
		`ex:a\*?`:            {Forward: only("<e:a*>"), MaxHops: 1},
		"(!(a|ex:p)|a)*":     {Forward: adapter.LabelSet{Labels: []string{"<e:p>"}, Except: true}},
	} {
		if got, err := n.Path(text); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %+v, %v; want %+v", text, got, err, want)
		}
	}
	for text, want := range map[string]string{
		"(a|no:p)*":   `column 4: unknown prefix "no:"`,
		"knows*":      `column 1: expected a predicate, found the bare word "knows"`,
		"a/[Person]":  `column 4: expected a class, found the bare word "Person"`,
		"[a]":         `column 2: expected a class, found the bare word "a"`,
		"ex:p%/a":     "column 1: '%' in a prefixed name needs two hexadecimal digits",
		"https://h/p": "column 1: unknown prefix \"https:\"; declare it with Files.Prefixes https=IRI, or write a full IRI in angle brackets",
	} {
		if _, err := n.Path(text); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", text, err, want)
		}
	}
}

func TestPrefixedNamesEndBeforeSigns(t *testing.T) {
	n := testNotation(t)
	for text, same := range map[string]string{
		"ex:a/%/ex:b%20c|%":       "<e:a> / !() / <e:b%20c> | !()",
		"[ex:C]/[!ex:]/[:C.d|:]":  "[ <e:C> ] / [ !<e:> ] / [ <d:C.d> | <d:> ]",
		"ex:a{2}/:{1,}/a{,2}/a/a": "<e:a> {2} / <d:> + / rdf:type {0,2} / rdf:type / rdf:type",
		`ex:a\/b/ex:\%20`:         "<e:a/b> / <e:%20>",
	} {
		got, err := n.Path(text)
		want, _ := n.Path(same)
		if err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s is not %s: %v", text, same, err)
		}
	}
}

func TestTypePaths(t *testing.T) {
	for text, want := range map[string]adapter.Path{
		"(KNOWS|a|Größe_2)*": {Forward: only("Größe_2", "KNOWS", "a")},
		"(:A | ^:`x|y`)+":    {Forward: only("A"), Backward: only("x|y"), NonEmpty: true},
		"```a`` b```?":       {Forward: only("`a` b`"), MaxHops: 1},
	} {
		if got, err := ParseTypePath(text); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %+v, %v; want %+v", text, got, err, want)
		}
	}
	for text, want := range map[string]string{
		"A|WORKS-FOR":     "column 3: a relationship type that holds '-' needs `backquotes`",
		"`A":              "column 1: the backquote is never closed",
		"``":              "column 1: a relationship type cannot be empty",
		":*":              "column 1: expected a relationship type",
		"A B":             "column 3: expected '/', '|' or the end",
		"A/[B-C]":         "column 4: a node label that holds '-' needs `backquotes`",
		"A[B]":            "column 2: expected '/', '|' or the end of the path, found '['; a node test is a step of its own",
		"A(:B)":           "column 2: expected '/', '|' or the end of the path, found '('; a node test is a step of its own",
		"A*1..3":          "column 3: expected '/', '|' or the end of the path, found '1'; write Cypher's *1..3 as {1,3}",
		"[:A*1..3]":       "column 4: brackets hold the classes of a node test",
		"(:A)-[:B]->(:C)": "column 5: expected '/', '|' or the end of the path, found '-'; write Cypher's -[:A]->",
	} {
		if _, err := ParseTypePath(text); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", text, err, want)
		}
	}
}

func FuzzNotation(f *testing.F) {
	for _, seed := range []string{"(a|^ex:b|!(<c>|^:d))*", "(:A|`B``C`)+", `ex:a\(`, `"a"@EN`, "_:b", "urn:é", "1e3", "ex:a{1,3}/%/[!(:C|<d>)]", "A{2,}/[B|`C`]"} {
		f.Add(seed)
	}
	n := testNotation(f)
	f.Fuzz(func(t *testing.T, text string) {
		if name, err := n.Node(text); err == nil && !turtle.IsCanonical(name) {
			t.Errorf("the node %q is named %q", text, name)
		}
		for _, parse := range []func(string) (adapter.Path, error){n.Path, ParseTypePath} {
			path, err := parse(text)
			if err != nil {
				if !strings.HasPrefix(err.Error(), "column ") {
					t.Errorf("%q: no column in %q", text, err)
				}
				continue
			}
			if path.Expr != nil {
				twice, err := parse("^(^(" + text + "))")
				if err == nil && !reflect.DeepEqual(twice, path) {
					t.Errorf("%q differs from the inverse of its inverse", text)
				}
				continue
			}
			inverse, err := parse("^(" + text + ")")
			inverse.Forward, inverse.Backward = inverse.Backward, inverse.Forward
			if err == nil && !reflect.DeepEqual(inverse, path) {
				t.Errorf("%q is %+v, but its inverse reversed is %+v", text, path, inverse)
			}
		}
	})
}
