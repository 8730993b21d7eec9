package eval

import (
	"context"
	"errors"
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

		states := strings.Repeat("(:sub|^:sub)?/", 4*freeVisits)
		if _, _, err := g.run("SELECT * { :c0 (" + states + ":sub)+ ?o }"); !errors.Is(err, adapter.ErrTooLarge) || !strings.Contains(err.Error(), "product graph") {
			t.Errorf("a search with many states: got %v", err)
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
