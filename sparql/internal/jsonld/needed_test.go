package jsonld

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"github.com/piprate/json-gold/ld"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdftest"
)

type object = map[string]any

// A generator makes valid contexts and nodes over a few names, so that they meet often.
type generator struct{ *rand.Rand }

func (g generator) name(kind string) string { return fmt.Sprint(kind, g.IntN(4)) }

func (g generator) pick(choices ...any) any { return choices[g.IntN(len(choices))] }

func (g generator) context(depth int) object {
	terms := object{}
	for range g.IntN(5) {
		terms[g.name("ns")] = "http://h/" + strings.Repeat("x", g.IntN(400)) + "/"
		definition := object{"@id": g.name("ns") + ":" + g.name("iri")}
		switch g.IntN(6) {
		case 0:
			definition["@type"] = g.pick("@id", "@vocab", g.name("ns")+":type")
		case 1:
			definition["@container"] = "@list"
		case 2, 3:
			if depth > 0 {
				definition["@context"] = g.pick(g.context(depth-1), "http://h/supplied")
			}
		}
		terms[g.name(g.pick("p", "Type").(string))] = definition
	}
	switch g.IntN(8) {
	case 0:
		terms["@vocab"] = g.pick("http://h/vocabulary/", "more/", g.name("ns")+":vocabulary/")
	case 1:
		terms["@base"] = "further/"
	case 2:
		terms["@propagate"] = g.IntN(2) == 0
	case 3, 4:
		for i := range 2 * fewTerms {
			terms[fmt.Sprint("filler", i)] = g.name("ns") + ":filler"
		}
	}
	return terms
}

func (g generator) node(depth int) object {
	node := object{"@id": g.pick(g.name("relative"), g.name("ns")+":node"), "@type": g.name("Type")}
	if g.IntN(3) == 0 {
		node["@context"] = g.pick(g.context(1), "http://h/supplied", []any{"http://h/supplied", g.context(1)}, object{"@import": "http://h/supplied"})
	}
	for range g.IntN(4) {
		key := g.name(g.pick("p", "p", "filler", "ns0:p").(string))
		node[key] = g.pick(g.name("Type"), g.name("ns")+":value")
		if depth > 0 && g.IntN(2) == 0 {
			node[key] = []any{g.node(depth - 1), g.node(depth - 1)}
		}
	}
	return node
}

type oneDocument struct{ document any }

func (o oneDocument) LoadDocument(url string) (*ld.RemoteDocument, error) {
	return &ld.RemoteDocument{DocumentURL: url, Document: ld.CloneDocument(o.document)}, nil
}

func asText(t *testing.T, value any) string {
	t.Helper()
	text, err := json.Marshal(value)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// The judge is json-gold with whole contexts, whose expanded form has no context left to reduce.
func TestReducedContextsGiveTheSameStatements(t *testing.T) {
	const rounds, start = 100, "http://h/d/file"
	compared := 0
	for seed := range uint64(rounds) {
		g := generator{rand.New(rand.NewPCG(seed, 0))}
		supplied, top := object{"@context": g.context(0)}, g.context(2)
		document := object{"@context": top, "@graph": []any{g.node(2), g.node(2), g.node(2)}}
		text := asText(t, document)

		options := ld.NewJsonLdOptions(start)
		options.DocumentLoader = oneDocument{supplied}
		expanded, err := ld.NewJsonLdProcessor().Expand(document, options)
		if err != nil {
			continue
		}
		var decoder Decoder
		if err := decoder.Contexts.Add("http://h/supplied", strings.NewReader(asText(t, supplied))); err != nil {
			t.Fatal(err)
		}
		decode := func(text string) (got rdftest.Result) {
			got.Err = decoder.Decode(rdf.Document{Text: strings.NewReader(text), Base: start, Report: &got.Report}, &got)
			return got
		}
		want, got := decode(asText(t, expanded)), decode(text)
		if (got.Err == nil) != (want.Err == nil) || got.Err == nil && !reflect.DeepEqual(got.Quads, want.Quads) {
			t.Fatalf("seed %d: got %v\n%s\nwant %v\n%s", seed, got.Err, got, want.Err, want)
		}
		if got.Err == nil {
			compared++
		}
	}
	if compared < rounds/2 {
		t.Errorf("only %d of %d documents were valid", compared, rounds)
	}
}
