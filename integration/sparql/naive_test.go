package sparql

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/core"
	"github.com/lcr-adapter/lcr-adapter/sparql"
)

func (g graph) edges() []adapter.Edge {
	return slices.SortedFunc(maps.Keys(g), func(a, b adapter.Edge) int {
		return cmp.Or(strings.Compare(a.From, b.From), strings.Compare(a.Label, b.Label), strings.Compare(a.To, b.To))
	})
}

func turtle(edges []adapter.Edge) (text string) {
	for _, edge := range edges {
		text += fmt.Sprintln(edge.From, edge.Label, edge.To, ".")
	}
	return text
}

func (s setting) trig() string {
	text := turtle(s.active.edges())
	for _, name := range slices.Sorted(maps.Keys(s.named)) {
		text += name + " {\n" + turtle(s.named[name].edges()) + "}\n"
	}
	return text
}

func (d *drawer) dataset() setting {
	s := setting{active: graph{}, named: map[string]graph{"<urn:g:0>": {}, "<urn:g:1>": {}, "<urn:n:0>": {}}}
	for range 1 + d.IntN(4*d.size) {
		edge := d.edge()
		s.active[edge] = true
		for range d.IntN(3) {
			s.named[d.pick("<urn:g:0>", "<urn:g:0>", "<urn:g:1>", "<urn:n:0>")][edge] = true
		}
	}
	return s
}

// change removes each edge with the chance of one in so many, adds about as many, and returns what it did.
func (d *drawer) change(s setting, oneIn int) (c adapter.Change) {
	for _, edge := range s.active.edges() {
		if d.IntN(oneIn) == 0 {
			c.Remove = append(c.Remove, edge)
			delete(s.active, edge)
			for _, g := range s.named {
				delete(g, edge)
			}
		}
	}
	for range 1 + d.IntN(1+4*d.size/oneIn) {
		edge := d.edge()
		c.Add, s.active[edge] = append(c.Add, edge), true
	}
	return c
}

// expect returns false if the query has too many solutions to be worth it.
func expect(query pattern, s setting) (rows []string, ok bool) {
	defer func() {
		if cause := recover(); cause != nil && cause != any(tooMany{}) {
			panic(cause)
		}
	}()
	for _, row := range query.solutions(s) {
		rows = append(rows, row.line(query.visible))
	}
	return rows, true
}

func selectAll(body pattern) pattern {
	columns := names(body.visible, []string{"?a"})
	return pattern{"SELECT " + strings.Join(columns, " ") + " { " + body.text + " }", columns, body.solutions}
}

// distinctSequence is a query in which the planner may take a sequence as one path.
func (d *drawer) distinctSequence() pattern {
	ends := [][2]string{{d.term(), "?b"}, {"?a", d.term()}, {d.end(), d.end()}}[d.IntN(3)]
	body := triple(ends[0], then(d.path(d.IntN(3)), d.path(1+d.IntN(3))), ends[1])
	switch d.IntN(4) {
	case 0:
		body = joined(d.values(), body)
	case 1:
		body = inGraph(d.pick("?g", "<urn:g:0>"), body)
	}
	all := selectAll(body)
	return pattern{strings.Replace(all.text, "SELECT", "SELECT DISTINCT", 1), all.visible, func(s setting) []solution {
		distinct := map[string]solution{}
		for _, row := range all.solutions(s) {
			distinct[row.line(all.visible)] = row
		}
		return slices.Collect(maps.Values(distinct))
	}}
}

func TestPlansEqualTheNaiveEvaluator(t *testing.T) {
	indexes := []core.Index{core.Auto, core.Views, core.Search, core.Pruned, core.LIPlus, core.BFS}
	nonEmpty, total := 0, 0
	for seed := range effort(180) {
		d := draw(seed)
		data := d.dataset()
		service := start(t, "trig", data.trig(), adapter.Options{Writable: true, Engine: core.Options{Index: indexes[seed%len(indexes)]}})
		for round := range 44 {
			if round > 15 && round%4 == 0 {
				if _, err := service.Change(t.Context(), d.change(data, 4)); err != nil {
					t.Fatal(err)
				}
			}
			query := d.selection(d.IntN(3))
			switch round % 4 {
			case 0:
				query = selectAll(triple(d.end(), d.path(1+d.IntN(4)), d.end()))
			case 1:
				query = selectAll(d.group(d.IntN(3)))
			case 2:
				if round%8 == 2 {
					query = d.distinctSequence()
				}
			}
			if want, ok := expect(query, data); ok {
				agree(t, service, query.text, want, func() string { return fmt.Sprintf("seed %d, round %d:\n%s", seed, round, data.trig()) })
				nonEmpty, total = nonEmpty+min(1, len(want)), total+1
			}
		}
		service.Close()
	}
	if t.Logf("%d queries, %d with a solution", total, nonEmpty); nonEmpty < effort(180)*15 {
		t.Error("too few queries have a solution to prove much")
	}
}

func agree(t *testing.T, service *adapter.Service, query string, want []string, where func() string) {
	t.Helper()
	run := func(query sparql.Query) string {
		var out strings.Builder
		if _, err := query.Run(t.Context(), service, &out); err != nil {
			t.Fatalf("%s\n%s\n%v", where(), query.Text, err)
		}
		return out.String()
	}
	got := rowsOf(run(sparql.Query{Text: query}))
	if !strings.Contains(query[strings.LastIndexByte(query, '}'):], "ORDER BY") {
		got, want = sorted(got), sorted(want)
	}
	if plan := run(sparql.Query{Text: query, Explain: true}); !slices.Equal(got, want) {
		t.Fatalf("%s\n%s\n%s got %q\nwant %q", where(), query, plan, got, want)
	}
	if got := run(sparql.Query{Text: "ASK { " + query + " }"}); got != fmt.Sprintln(len(want) > 0) {
		t.Fatalf("%s\n%s\nhas %d solutions, but ASK is %s", where(), query, len(want), got)
	}
}

// These graphs are large enough for the planner to probe, for a fixed end to be listed, and for the top rows to be kept apart.
func TestLargerGraphsEqualTheNaiveEvaluator(t *testing.T) {
	for seed := range effort(6) {
		d := draw(seed)
		d.size = 70
		data := setting{active: graph{}}
		for range 190 {
			data.active[d.edge()] = true
		}
		service := start(t, "trig", data.trig(), adapter.Options{Engine: core.Options{Index: []core.Index{core.Search, core.Auto}[seed%2]}})
		for range 8 {
			closure, first := triple("?b", repeated(d.path(d.IntN(2)), d.pick("*", "+")), d.resource()), triple("?a", d.path(0), "?b")
			for _, body := range []pattern{joined(first, closure), optional(first, closure, expression{})} {
				if want, ok := expect(selectAll(body), data); ok {
					agree(t, service, selectAll(body).text, want, data.trig)
					slices.SortFunc(want, func(a, b string) int {
						a1, a2, _ := strings.Cut(strings.ReplaceAll(a, ">", " "), "\t")
						b1, b2, _ := strings.Cut(strings.ReplaceAll(b, ">", " "), "\t")
						return cmp.Or(compareTerms(a1, b1), compareTerms(a2, b2))
					})
					agree(t, service, selectAll(body).text+" ORDER BY ?a ?b LIMIT 5", want[:min(5, len(want))], data.trig)
				}
			}
		}
		service.Close()
	}
}
