package eval

import (
	"errors"
	"strings"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/core"
)

func TestQueriesThatCouldMatchOmittedStatementsAreRefused(t *testing.T) {
	predicates := Omitted{OnlyPredicates: []string{term(":p"), term(":q")}}
	literalsOfQ := Omitted{Literals: true, LiteralsOf: []string{term(":q")}}
	anyLiterals := Omitted{Literals: true}
	withGraph(t, ":a :p :b :g, :b :q :c", core.Search, func(g fixture) {
		for _, c := range []struct {
			omitted        Omitted
			where, refusal string
		}{
			{predicates, "?s :p/:q+ ?o", ""},
			{predicates, ":absent :p* ?o", ""},
			{predicates, "GRAPH ?g { ?s :p ?o }", ""},
			{predicates, "GRAPH :g {}", ""},
			{predicates, "?s (:p|:r)+ ?o", "Files.Predicates left out: the predicate :r"},
			{predicates, "?s :p ?o FILTER NOT EXISTS { ?o :r [] }", "the predicate :r"},
			{predicates, "?s !:p ?o", "a negated set or a variable predicate"},
			{predicates, ":a ?p ?o", "a negated set or a variable predicate"},
			{predicates, "?s :p* ?o", "at length zero, :p* matches"},
			{predicates, "VALUES ?s { :absent } ?s :p? ?o", "at length zero, :p? matches"},
			{predicates, "GRAPH ?g {}", "GRAPH ?g can match a graph of which nothing was loaded"},

			{literalsOfQ, "?s :p ?o", ""},
			{literalsOfQ, "?s !:q ?o", ""},
			{literalsOfQ, "?s :q :c", ""},
			{literalsOfQ, "?s :q/:p ?o", ""},
			{literalsOfQ, "?s :q ?o FILTER(isIRI(?o))", ""},
			{literalsOfQ, "?s :q ?o", "Files.NoLiterals left out: the literals of :q"},
			{literalsOfQ, "?s !:p 'text'", "the literals of :q"},
			{literalsOfQ, "?s (^:q)+ :b", "the literals of :q"},
			{literalsOfQ, ":a (:q|^:q)+ :b", "the literals of :q"},
			{literalsOfQ, "?s :p ?m OPTIONAL { ?m :q ?o } FILTER(!isLiteral(?o))", "the literals of :q"},
			{anyLiterals, "?s :p ?o", "the literals of :p"},
			{anyLiterals, "?s :p ?o FILTER(!isLiteral(?o))", ""},
		} {
			g.options.Omitted = c.omitted
			_, _, err := g.run("SELECT * { " + c.where + " }")
			refused := errors.Is(err, adapter.ErrNotLoaded) && strings.Contains(abbreviations.Replace(err.Error()), c.refusal)
			if c.refusal == "" && err != nil || c.refusal != "" && !refused {
				t.Errorf("%s with %+v: got %v, want %q", c.where, c.omitted, err, c.refusal)
			}
		}
	})
}
