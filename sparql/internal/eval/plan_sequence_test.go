package eval

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/core"
)

func (g fixture) wantMerged(want bool, queries ...string) {
	g.t.Helper()
	g.options.Explain = true
	for _, query := range queries {
		if _, report, err := g.run(query); err != nil || strings.Contains(report.Plan, "as one regular path") != want {
			g.t.Errorf("%s: got %v and\n%s", query, err, report.Plan)
		}
	}
}

func TestWhereASequenceIsOnePath(t *testing.T) {
	const instances = "?i :type/:sub* :c2"
	withGraph(t, hierarchy(2000)+":c5 :mark :m :g", core.Search, func(g fixture) {
		g.wantMerged(true,
			"SELECT DISTINCT ?i { "+instances+" }",
			"SELECT DISTINCT ?i { "+instances+" } ORDER BY ?i LIMIT 3",
			"SELECT (COUNT(DISTINCT ?i) AS ?n) { "+instances+" }",
			"SELECT ?i { "+instances+" } GROUP BY ?i",
			"SELECT DISTINCT ?i { { SELECT ?i { "+instances+" } } UNION {} }",
			"SELECT DISTINCT ?c { ?x :mark [] OPTIONAL { ?x ^(:type/:sub*)/:type ?c } }",
			"SELECT DISTINCT ?i { GRAPH ?g { :c5 :mark/:sub* ?i } }",
			"ASK { :i99 :type/:sub* :c2 }",
			"SELECT ?i { ?i :type [] FILTER NOT EXISTS { "+instances+" } }",
		)
		g.wantMerged(false,
			"SELECT ?i { "+instances+" }",
			"SELECT (COUNT(DISTINCT ?i) AS ?n) (COUNT(*) AS ?all) { "+instances+" }",
			"SELECT DISTINCT (COUNT(?i) AS ?n) { "+instances+" }",
			"SELECT DISTINCT ?i { SELECT ?i { "+instances+" } LIMIT 5 }",
			"ASK { :i99 :type/:sub* :c2 } OFFSET 1",
			// These would gain nothing: no end is fixed, nothing repeats, the first solution will do, or a step is rare.
			"SELECT DISTINCT * { ?i :type/:sub* ?c }",
			"ASK { :i99 :type/:sub :c2 }",
			"ASK { "+instances+" }",
			"SELECT DISTINCT ?i { "+instances+" } LIMIT 3",
			"SELECT DISTINCT ?m { :c0 ^:sub*/:mark ?m }",
		)
	})
}

func TestStepsKeepTheirIndexUntilTheSequenceHasAView(t *testing.T) {
	const count, pair = "SELECT (COUNT(DISTINCT ?c) AS ?n) { :i1 :type/^:sub* ?c }", "ASK { :i1 :type/^:sub* :c99 }"
	withGraph(t, hierarchy(100), core.Views, func(g fixture) {
		g.wantRows("ASK { :c99 :sub* :c0 }", "true")
		g.wantMerged(false, count, pair)
		// This direction ends in an edge, so it is one path, and its view serves both.
		g.wantMerged(true, "SELECT DISTINCT ?i { ?i :type/^:sub* :c99 }", count, pair)
	})
}

// The same query without DISTINCT runs the steps one by one.
func TestOnePathHasTheDistinctSolutionsOfItsSteps(t *testing.T) {
	merged, total := 0, 0
	eachRandomGraph(t, func(g fixture, random *rand.Rand, all, _ []edge) {
		g.options.Explain = true
		end := func() string { return fmt.Sprint(":n", random.IntN(nodes+2)) }
		for range 12 {
			steps := make([]string, 2+random.IntN(2))
			for i := range steps {
				steps[i], _ = randomPath(random, all, random.IntN(3))
				steps[i] = "(" + steps[i] + ")" + []string{"", "*", "*"}[random.IntN(3)]
			}
			fill := strings.NewReplacer("$path", strings.Join(steps, "/"), "$a", end(), "$b", end())
			for _, where := range []string{
				"$a $path ?o", "?s $path $b", "$a $path $b", ":absent $path :absent", ":absent $path ?o", "GRAPH :g { $a $path $a }", "GRAPH ?o { ?s $path $b }",
				"VALUES ?s { $a $b :absent } ?s $path ?o", "VALUES ?s { $a :absent } ?s $path ?s", "VALUES ?s { $a :absent } ?s $path :absent",
			} {
				where = fill.Replace(where)
				want, _, wantErr := g.run("SELECT ?s ?o { " + where + " }")
				got, report, err := g.run("SELECT DISTINCT ?s ?o { " + where + " }")
				slices.Sort(want)
				slices.Sort(got)
				if err != nil || wantErr != nil || !slices.Equal(got, slices.Compact(want)) {
					g.t.Fatalf("%s\n%s got %q, %v\nwant %q, %v", where, report.Plan, got, err, want, wantErr)
				}
				merged, total = merged+strings.Count(report.Plan, "as one regular path"), total+1
			}
		}
	})
	if merged < total/3 {
		t.Errorf("only %d of %d queries took a sequence as one path", merged, total)
	}
}
