package eval

import (
	"testing"

	"github.com/lcr-adapter/lcr-adapter/core"
)

// Each query has an outer binding that would change the result if the inner pattern saw it, or did not.
func TestScoping(t *testing.T) {
	withGraph(t, ":a :p :b, :a :q :c, :d :p :e, :b :r :x, :c :r :y", core.Search, func(g fixture) {
		for query, want := range map[string]string{
			// An OPTIONAL that binds ?v to something else does not count as unmatched.
			"SELECT ?s ?v { VALUES ?v { :y } { ?s :p ?o OPTIONAL { ?o :r ?v } } }":  ":d :y",
			"SELECT ?s ?v { VALUES ?v { :y } ?s :p ?o OPTIONAL { ?o :r ?v } }":      ":a :y, :d :y",
			"SELECT ?s ?v { ?s :p ?o OPTIONAL { ?o :r ?v FILTER(?s = :a) } }":       ":a :x, :d -",
			"SELECT ?s ?v { ?s :p ?o OPTIONAL { { ?o :r ?v FILTER(?s = :a) } } }":   ":a -, :d -",
			"SELECT ?s { ?s :p ?o OPTIONAL { ?o :r ?v } FILTER(!BOUND(?v)) }":       ":d",
			"SELECT ?s ?v { ?s :p ?o OPTIONAL { ?s :q ?v } OPTIONAL { ?o :r ?v } }": ":a :c, :d -",

			"SELECT ?s { VALUES ?v { :x } { ?s :p ?o FILTER(BOUND(?v)) } }":                         "",
			"SELECT ?s { VALUES ?v { :x } ?s :p ?o FILTER(BOUND(?v)) }":                             ":a, :d",
			"SELECT ?o { VALUES ?s { :a } { { ?s :p ?o } UNION { :c :r ?o } FILTER(!BOUND(?s)) } }": ":y",
			"SELECT ?v ?w { VALUES ?v { :x } { BIND(?v AS ?w) } }":                                  ":x -",

			"SELECT ?s { ?s :p ?o FILTER EXISTS { ?o :r ?v } }":                       ":a",
			"SELECT ?s ?v { ?s :p ?o FILTER NOT EXISTS { ?o :r ?v } }":                ":d -",
			"SELECT ?s { ?s :p ?o FILTER EXISTS { { ?t :r ?v FILTER(?t = ?o) } } }":   ":a",
			"SELECT ?s { ?s :p ?o FILTER EXISTS { SELECT ?v { ?o :r ?v } } }":         ":a, :d",
			"SELECT ?s { ?s :p ?o FILTER EXISTS { SELECT ?o { ?o :r ?v } LIMIT 1 } }": ":a",
			"SELECT ?v { VALUES ?v { :absent } FILTER EXISTS { ?v :p* ?v } }":         ":absent",
			"SELECT ?v { VALUES ?v { :absent } ?v :p* ?v }":                           "",

			"SELECT ?s ?v { ?s :q ?o { SELECT ?v { ?o :r ?v } } }":                                   ":a :x, :a :y",
			"SELECT ?o { VALUES ?o { :c } { SELECT ?o { ?o :r ?v } ORDER BY ?o LIMIT 1 } }":          "",
			"SELECT ?n { VALUES ?s { :a } { SELECT (COUNT(*) AS ?n) { ?s :p ?o } } }":                "2",
			"SELECT ?n { VALUES ?s { :a } { SELECT ?s (COUNT(*) AS ?n) { ?s ?p ?o } GROUP BY ?s } }": "2",
		} {
			g.wantRows(query, want)
		}
	})
}

func TestNamedGraphs(t *testing.T) {
	withGraph(t, ":a :p :b :g, :b :p :c :h, :a :p :b :h, :c :p :d, :g :by :a", core.Views, func(g fixture) {
		for query, want := range map[string]string{
			"SELECT ?o { :a :p+ ?o }":                                            ":b, :c, :d",
			"SELECT ?g ?o { GRAPH ?g { :a :p+ ?o } }":                            ":g :b, :h :b, :h :c",
			"SELECT ?g { GRAPH ?g { :b :p ?o } }":                                ":h",
			"SELECT ?g { GRAPH ?g {} }":                                          ":g, :h",
			"SELECT ?s { GRAPH :g { ?s :p* ?s } }":                               ":a, :b",
			"ASK { GRAPH :absent {} }":                                           "false",
			"SELECT ?s ?o { ?g :by :a GRAPH ?g { ?s :p ?o } }":                   ":a :b",
			"SELECT ?o { GRAPH :g { :a :p ?m } ?m :p+ ?o }":                      ":c, :d",
			"SELECT ?o { GRAPH :g { :a :p ?m GRAPH :h { ?m :p ?o } } }":          ":c",
			"SELECT ?g { GRAPH ?g { :a :p ?m FILTER NOT EXISTS { ?m :p [] } } }": ":g",
			"SELECT ?g ?n { GRAPH ?g { SELECT (COUNT(*) AS ?n) { ?s :p ?o } } }": ":g 1, :h 2",
			"SELECT ?g ?o { GRAPH ?g { :a :p ?m OPTIONAL { ?m :p ?o } } }":       ":g -, :h :c",
		} {
			g.wantRows(query, want)
		}
	})
}
