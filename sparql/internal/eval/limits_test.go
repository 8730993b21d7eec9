package eval

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/core"
)

func TestHeldRowsAreLimited(t *testing.T) {
	const classes = 200
	withGraph(t, hierarchy(classes+1), core.Views, func(g fixture) {
		for _, c := range []struct {
			holder, query string
			needs         int
		}{
			{"DISTINCT", "SELECT DISTINCT ?s ?o { ?s :sub ?o }", classes},
			{"ORDER BY", "SELECT ?s { ?s :sub ?o } ORDER BY ?s", classes},
			{"ORDER BY", "SELECT ?s { ?s :sub ?o } ORDER BY ?s LIMIT 10", 10},
			{"ORDER BY", "SELECT ?s { ?s :sub ?o } ORDER BY ?s ?o", 2 * classes},
			{"GROUP BY", "SELECT ?s { ?s :sub ?o } GROUP BY ?s", classes},
			{"COUNT(DISTINCT)", "ASK { ?s :sub ?o } HAVING (COUNT(DISTINCT ?s) = 0)", classes + 1},
			{"computed terms", "SELECT (STR(?s) AS ?t) { ?s :sub ?o }", classes},
			{"a sub-select", "SELECT * { VALUES ?x { 1 2 } { SELECT ?s { ?s :sub ?o } LIMIT 50 } }", 50},
			// These run once for each outer row, and must give their rows back each time.
			{"DISTINCT", "SELECT * { [] :type ?c { SELECT DISTINCT ?c ?s { ?s :sub ?c } } }", 4},
			{"ORDER BY", "SELECT * { [] :type ?c FILTER EXISTS { SELECT ?c { ?s :sub ?c } ORDER BY ?s } }", 4},
		} {
			g.options.MaxHeld = c.needs
			if _, _, err := g.run(c.query); err != nil {
				t.Errorf("%s with room for %d rows: %v", c.query, c.needs, err)
			}
			// The count itself is the last row that COUNT(DISTINCT) needs.
			g.options.MaxHeld = c.needs - 2
			if _, _, err := g.run(c.query); !errors.Is(err, adapter.ErrTooLarge) || !strings.Contains(err.Error(), "for "+c.holder+" (Limits.Results)") {
				t.Errorf("%s with room for %d rows: got %v, want a refusal for %s", c.query, g.options.MaxHeld, err, c.holder)
			}
		}
		g.options.MaxHeld = 1
		g.wantRows("SELECT (COUNT(*) AS ?n) { ?i :type/:sub* :c0 }", "200")

		// The results that wait for a reader are free up to a few for each node.
		nested := func(closures int) string {
			return "ASK { " + strings.Repeat(":c0 (^:sub|:sub/:sub)* [] . ", closures) + "}"
		}
		g.wantRows(nested(maxReaders+2*freeResults-2), "true")
		if _, _, err := g.run(nested(maxReaders + 3*freeResults)); !errors.Is(err, adapter.ErrTooLarge) || !strings.Contains(err.Error(), "nested closures") {
			t.Errorf("many nested closures: got %v", err)
		}
	})
}

func TestSizeOfPaths(t *testing.T) {
	// With a label for each step, this has the most moves of any closure of 256 steps.
	var data quads
	var optional []string
	for i := range 256 {
		data, optional = data+quads(fmt.Sprintf(":n%d :p%[1]d :n%d :g,", i, i+1)), append(optional, fmt.Sprintf(":p%d?", i))
	}
	withGraph(t, data+":a :p :a :g", core.Search, func(g fixture) {
		for where, want := range map[string]string{
			":n0 (" + strings.Join(optional[:255], "/") + "/:p255)+ ?o":                    ":n256",
			":a (:p" + strings.Repeat("/:p", 999) + ")+ ?o":                                ":a",
			":a :p" + strings.Repeat("*/:p", 1200) + " ?o":                                 ":a",
			"GRAPH :g { :a (:p" + strings.Repeat("|:p*", 2000) + ")+ ?o }":                 ":a",
			":a " + strings.Repeat("(", 990) + ":p/:p" + strings.Repeat(")+", 990) + " ?o": ":a",
			":a :p{1000} ?o":         ":a",
			":a :p{1,2147483647} ?o": ":a",
		} {
			g.wantRows("SELECT DISTINCT ?o { "+where+" }", want)
		}
		for where, want := range map[string]string{
			":a :p{1001} ?o": "too large: the path has more than 1000 steps once its repetitions are written out, in :p{1001}",
			"{} UNION { GRAPH ?g { ?s (:p/:p){2,501} :absent } }": "more than 1000 steps",
			strings.Repeat(":a :p{0,1000} ?o . ", 51):             "too large: the paths of the query have more than 50000 steps",
		} {
			rows, _, err := g.run("SELECT * { " + where + " }")
			if !errors.Is(err, core.ErrTooLarge) && !errors.Is(err, adapter.ErrTooLarge) || !strings.Contains(abbreviations.Replace(err.Error()), want) || rows != nil {
				t.Errorf("%.60s: got %v, %v", where, rows, err)
			}
		}
	})
}

// For each of many rows, a search that went on to a full chunk of results would visit the whole graph.
func TestExistsStopsASearchAtItsFirstResults(t *testing.T) {
	const classes = 2000
	withGraph(t, hierarchy(classes), core.Search, func(g fixture) {
		x := newExecution(g.ctx, g.moment, nil, Options{})
		w := walker{execution: x, tree: g.parse("ASK { ?s ((:sub|^:sub)/(:sub|^:sub))+ ?o }").Root.Parts[0].Path}
		before := x.idleReader().Work()
		_, err := w.reach(forward, []id{0}, func([]id) error { return errOutput })
		if work := x.idleReader().Work() - before; !errors.Is(err, errOutput) || work > classes/10 {
			t.Errorf("got %v after %d steps", err, work)
		}
	})
}

// countdown is a context that is cancelled after it has been checked so many times.
type countdown struct {
	context.Context
	checks int
}

func (c *countdown) Err() error {
	if c.checks == 0 {
		return context.Canceled
	}
	c.checks--
	return nil
}

// None of these queries could finish, and most never write a row.
func TestCancellationStopsEveryOperator(t *testing.T) {
	const endless = "?a :sub ?b . ?c :sub ?d . ?e :sub ?f . ?g :sub ?h . ?i :sub ?j "
	withGraph(t, hierarchy(1000)+":c1 :sub :c0 :g", core.Views, func(g fixture) {
		for _, query := range []string{
			"ASK { " + endless + "FILTER(?j = ?a && ?h = 0) }",
			"SELECT (COUNT(*) AS ?n) { " + endless + "}",
			"SELECT DISTINCT ?a { " + endless + "}",
			"SELECT ?a { " + endless + "} ORDER BY ?j LIMIT 1",
			"SELECT (COUNT(*) AS ?n) { " + strings.ReplaceAll(endless, ":sub", ":sub*") + "}",
			"SELECT (COUNT(*) AS ?n) { " + strings.ReplaceAll(endless, ":sub", "(:sub/^:sub)+") + "}",
			"SELECT (COUNT(*) AS ?n) { " + strings.Repeat("{} UNION {} {} ", 60) + "}",
			"SELECT (COUNT(*) AS ?n) { " + strings.Repeat("VALUES () { () () } ", 60) + "}",
			"SELECT (COUNT(*) AS ?n) { GRAPH ?x { " + strings.Repeat("[] :sub* [] . ", 60) + "} }",
			"ASK { FILTER NOT EXISTS { " + endless + "FILTER(sameTerm(?j, STR(?a))) } }",
		} {
			g.ctx = &countdown{t.Context(), 20}
			if _, _, err := g.run(query); !errors.Is(err, context.Canceled) {
				t.Errorf("%.100s: got %v", query, err)
			}
		}
	})
}

type failingOutput struct {
	output
	calls int
}

var errOutput = errors.New("the client has gone")

func (o *failingOutput) Row([]string) error {
	o.calls++
	return errOutput
}

func TestAnErrorFromTheOutputEndsTheRun(t *testing.T) {
	withGraph(t, hierarchy(1000), core.Views, func(g fixture) {
		var out failingOutput
		if _, err := Run(g.ctx, g.moment, g.parse("SELECT * { ?s :sub* ?o }"), Options{}, &out); !errors.Is(err, errOutput) || out.calls != 1 {
			t.Errorf("got %v after %d rows", err, out.calls)
		}
	})
}
