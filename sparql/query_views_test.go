package sparql

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/core"
)

// askUntilView repeats a query, and checks each answer, until a view gives it.
func askUntilView(t *testing.T, service *adapter.Service, query, want string) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); {
		var out strings.Builder
		receipt, err := Query{Text: query}.Run(t.Context(), service, &out)
		if err != nil || out.String() != want {
			t.Fatalf("%s: got %q, %v; want %q", query, out.String(), err, want)
		}
		if receipt.Tier == "view" {
			return
		}
	}
	t.Fatalf("%s has earned no view", query)
}

func TestARecurringSequenceEarnsOneView(t *testing.T) {
	data := hierarchy(2000) + ":ada :memberOf :team . :team :memberOf :staff . :team :canRead :c1 . :staff :canRead :c5, :c2 ."
	service := startService(t, Files{}, data, adapter.Options{})
	const path = ":memberOf*/:canRead/^:sub*"
	want := runQuery(t, startService(t, Files{}, data, adapter.Options{}), Query{Text: "SELECT (COUNT(*) AS ?n) { VALUES ?top { :c1 :c2 } ?doc :sub* ?top }"})
	askUntilView(t, service, "SELECT (COUNT(DISTINCT ?doc) AS ?n) { :ada "+path+" ?doc }", want)
	askUntilView(t, service, "ASK { :ada "+path+" :c1999 }", "true\n")
	askUntilView(t, service, "SELECT DISTINCT ?who { ?who "+path+" :c3 }", "?who\n")
	if views := service.Status().Views; len(views) != 1 || !strings.Contains(views[0].Path, "canRead") {
		t.Errorf("got the views %+v", views)
	}
}

func TestAClosureInANamedGraphEarnsAViewThatFollowsChanges(t *testing.T) {
	// Both graphs are chains, and the default graph has a way round each gap.
	var data strings.Builder
	data.WriteString("PREFIX : <urn:x:>\n")
	for i := range 1000 {
		fmt.Fprintf(&data, ":g { :n%d :next :n%d } :n%[1]d :next :n%[3]d . :h { :n%[2]d :next :n%[1]d }\n", i, i+1, i+2)
	}
	const inG, inEach = "SELECT (COUNT(*) AS ?n) { GRAPH :g { :n0 :next+ ?o } }", "SELECT (COUNT(*) AS ?n) { GRAPH ?g { :n100 :next+ ?o } }"
	link := func(from, to int) []adapter.Edge {
		return []adapter.Edge{{From: fmt.Sprint(":n", from), Label: ":next", To: fmt.Sprint(":n", to)}}
	}
	for _, index := range []core.Index{core.Auto, core.Views} {
		service := startService(t, Files{}, data.String(), adapter.Options{Writable: true, Engine: core.Options{Index: index}})
		askUntilView(t, service, inG, "?n\n1000\n")
		askUntilView(t, service, inEach, "?n\n1000\n")
		for _, c := range []struct {
			change adapter.Change
			last   int
		}{
			{adapter.Change{Add: link(1000, 0)}, 1000},
			{adapter.Change{Remove: link(1000, 0)}, 1000},
			{adapter.Change{Remove: link(700, 701)}, 700},
			// The default graph is now as it was loaded, but the edge is no longer in :g.
			{adapter.Change{Add: link(700, 701)}, 700},
			{adapter.Change{Remove: link(300, 301), Add: link(300, 301)}, 300},
		} {
			if _, err := service.Change(t.Context(), c.change); err != nil {
				t.Fatal(err)
			}
			for query, want := range map[string]string{
				inG: fmt.Sprintf("?n\n%d\n", c.last), inEach: fmt.Sprintf("?n\n%d\n", c.last), "ASK { GRAPH :g { :n0 :next+ :n900 } }": fmt.Sprintln(c.last > 900),
			} {
				if got := runQuery(t, service, Query{Text: query}); got != want {
					t.Errorf("%s, after %+v: %s gives %q, want %q", index, c.change, query, got, want)
				}
			}
		}
		askUntilView(t, service, inG, "?n\n300\n")
	}
}

// smallGraphs has so many graphs. Each has a chain of two edges, whose end is the start of the next one's.
func smallGraphs(graphs int) string {
	var text strings.Builder
	text.WriteString("PREFIX : <urn:x:>\n")
	for i := range graphs {
		fmt.Fprintf(&text, ":g%d { :a%[1]d :p :b%[1]d . :b%[1]d :p :a%d }\n", i, i+1)
	}
	return text.String()
}

func TestSmallGraphsShareOnePreparedPath(t *testing.T) {
	const graphs = 2000
	service := startService(t, Files{}, smallGraphs(graphs), adapter.Options{Engine: core.Options{Index: core.Views}})
	for where, want := range map[string]int{
		"GRAPH ?g { ?s :p+ ?o }":        3 * graphs,
		"GRAPH ?g { :a7 (:p|^:p)+ ?o }": 6,
		// The inner closure runs in another graph while the outer one is in the middle of its search.
		"GRAPH ?g { ?s :p+ ?o FILTER EXISTS { GRAPH :g7 { :a7 :p+ :a8 } } }": 3 * graphs,
	} {
		query := Query{Text: "SELECT (COUNT(*) AS ?n) { " + where + " }"}
		allocations := testing.AllocsPerRun(2, func() {
			if got := runQuery(t, service, query); got != fmt.Sprintf("?n\n%d\n", want) {
				t.Errorf("%s: got %q, want %d", where, got, want)
			}
		})
		// Preparing a path takes over a hundred.
		if allocations > 20*graphs {
			t.Errorf("%s: %v allocations for %d graphs", where, allocations, graphs)
		}
	}
	if views := service.Status().Views; len(views) > 10 {
		t.Errorf("%d graphs have a view", len(views))
	}
}
