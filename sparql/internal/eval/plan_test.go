package eval

import (
	"slices"
	"strings"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/core"
)

func TestPlannerChoices(t *testing.T) {
	withGraph(t, hierarchy(2000)+":c5 :mark :m :g", core.Views, func(g fixture) {
		g.options.Explain = true
		for _, c := range []struct{ choice, query, want string }{
			{"the rarer predicate first", "SELECT * { ?i :type ?c . ?c :mark ?m }", `
				edges ?c :mark ?m: both ends free
				edges ?i :type ?c: from the object`},
			{"a small closure before the edges", "SELECT * { ?i :type ?c . ?c :sub* :c400 }", `
				closure ?c :sub* :c400: from the object, by the index
				edges ?i :type ?c: from the object`},
			{"a large closure as a test", "SELECT * { ?c :sub* :c0 . ?c :mark ?m }", `
				edges ?c :mark ?m: both ends free
				closure ?c :sub* :c0: both ends fixed, by the index`},
			{"a filter as soon as its variables are bound", "SELECT * { ?i :type ?c . ?c :mark ?m FILTER(isIRI(?m)) }", `
				edges ?c :mark ?m: both ends free
				filter ISIRI(?m)
				edges ?i :type ?c: from the object`},
			{"an equality as a table", "SELECT * { ?i :type ?c FILTER(?c = :c7) }", `
				values ?c: 1 given
				edges ?i :type ?c: from the object`},
			{"the index for a sequence of optional steps", "ASK { :c9 (:sub?/:type?)+ ?o }", `
				closure :c9 (:sub?/:type?)+ ?o: from the subject, by the index`},
			{"the index where one alternative covers the others", "ASK { :c9 (:sub/:sub|:sub+)? ?o }", `
				closure :c9 ((:sub/:sub)|:sub+)? ?o: from the subject, by the index`},
			{"a regular path for a repeated sequence", "ASK { :c9 (:sub/:sub)+ ?o }", `
				closure :c9 (:sub/:sub)+ ?o: from the subject, as a regular path`},
			{"a regular path in a named graph", "ASK { GRAPH :g { :c9 :sub+ ?o } }", `
				graph :g
				  closure :c9 :sub+ ?o: from the subject, as a regular path`},
			{"one walk for distinct ends", "SELECT DISTINCT ?o { ?c :mark ?m . ?c :sub+ ?o }", `
				distinct ?o: one walk from all sources
				  edges ?c :mark ?m: both ends free
				  closure ?c :sub+ ?o: from the subject, by the index`},
			{"separate walks where a limit can stop early", "SELECT DISTINCT ?o { ?c :mark ?m . ?c :sub+ ?o } LIMIT 1", `
				limit 1, offset 0
				  distinct ?o
				    edges ?c :mark ?m: both ends free
				    closure ?c :sub+ ?o: from the subject, by the index`},
			{"a count of an end that nothing reads", "SELECT ?c { ?c :mark ?m . ?d :sub+ ?c } GROUP BY ?c", `
				group by ?c
				  edges ?c :mark ?m: both ends free
				  closure ?d :sub+ ?c: from the object, counted without listing, by the index`},
			{"a bounded sort", "SELECT ?c { ?c :mark ?m } ORDER BY DESC(?c) LIMIT 3 OFFSET 2", `
				limit 3, offset 2
				  order by ?c descending: keeps the first 5
				    edges ?c :mark ?m: both ends free`},
			{"a stored sub-select", "SELECT * { ?c :mark ?m { SELECT ?c { ?i :type ?c } LIMIT 50 } }", `
				edges ?c :mark ?m: both ends free
				keep, and join as a table
				  limit 50, offset 0
				    edges ?i :type ?c: both ends free`},
		} {
			_, report, err := g.run(c.query)
			if got, want := abbreviations.Replace(report.Plan), strings.ReplaceAll(c.want, "\t", "")[1:]+"\n"; err != nil || got != want {
				t.Errorf("%s: got %v and\n%swant\n%s", c.choice, err, got, want)
			}
		}
	})
}

func TestUnknownConstantsAreReported(t *testing.T) {
	withGraph(t, hierarchy(3), core.Search, func(g fixture) {
		_, report, err := g.run(`ASK { :c1 (:sub|:typo|!:excluded)* :nowhere . ?s :typo "text" }`)
		if w := report.Warnings; err != nil || !slices.Equal(w.UnknownLabels, []string{term(":typo")}) || !slices.Equal(w.UnknownNodes, []string{term(":nowhere")}) {
			t.Errorf("got %+v, %v", w, err)
		}
	})
}
