package core

import (
	"context"
	"slices"
	"testing"
	"time"

	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graphtest"
)

func check(b *testing.B, err error) {
	if err != nil {
		b.Fatal(err)
	}
}

// BenchmarkGuides shows what each part of Auto adds where landmarks cannot cover the labels.
func BenchmarkGuides(b *testing.B) {
	b.Run("fb15k237, mixed", func(b *testing.B) {
		edges := graphtest.Real(b, "fb15k237")
		g, questions := &Graph{edges.Build(b)}, graphtest.Questions(b, "fb15k237.mixed", edges.Labels)
		enter := func(name string, index Index, withSummary bool) graphtest.Contender {
			engine, err := NewEngine(g, Options{Index: index})
			check(b, err)
			check(b, engine.Build(b.Context()))
			engine.Close()
			if !withSummary {
				engine.indexes.Summary = nil
			}
			queries := make([]*Query, len(questions))
			for i, q := range questions {
				queries[i], err = engine.Prepare(Path{Forward: LabelSet{Labels: slices.Collect(q.Labels.All())}})
				check(b, err)
			}
			r := engine.Reader(b.Context())
			return graphtest.Contender{Name: name, Build: engine.buildTime, Bytes: engine.indexes.Bytes(), Ask: func(i int) bool {
				found, _ := r.Reachable(queries[i], questions[i].From, questions[i].To)
				return found
			}}
		}
		graphtest.Compare(b, questions, []graphtest.Contender{
			enter("search", Search, false), enter("landmarks", Pruned, false),
			enter("+ unlabelled view", Auto, false), enter("+ label summary", Auto, true),
		})
	})
}

// stopwatch is a context that records the longest time between two checks of it.
type stopwatch struct {
	context.Context
	last    time.Time
	longest time.Duration
}

func (s *stopwatch) Err() error {
	now := time.Now()
	s.last, s.longest = now, max(s.longest, now.Sub(s.last))
	return nil
}

// BenchmarkCancellation reports the longest that any kind of question would
// have gone on after its context ended, on graphs of ten million edges.
func BenchmarkCancellation(b *testing.B) {
	const n = 10_000_000
	line := func(from func(v uint32) uint32) graphtest.Edges {
		edges := graphtest.Edges{Vertices: n + 1, Labels: 1, List: make([]graph.Edge, n)}
		for v := range uint32(n) {
			edges.List[v] = graph.Edge{From: from(v), To: v + 1}
		}
		return edges
	}
	for _, shape := range []struct {
		name  string
		edges func() graphtest.Edges
	}{
		{"chain", func() graphtest.Edges { return line(func(v uint32) uint32 { return v }) }},
		{"star", func() graphtest.Edges { return line(func(uint32) uint32 { return 0 }) }},
		{"er", func() graphtest.Edges { return graphtest.Uniform(1, n/5, 5, 1) }},
	} {
		b.Run(shape.name, func(b *testing.B) {
			g := &Graph{shape.edges().Build(b)}
			for _, index := range []Index{Search, Views} {
				b.Run(string(index), func(b *testing.B) { b.ReportMetric(longestWait(b, g, index).Seconds()*1000, "longest-ms") })
			}
		})
	}
}

func longestWait(b *testing.B, g *Graph, index Index) time.Duration {
	path, options := Path{Forward: LabelSet{Except: true}}, Options{Index: index}
	if index == Views {
		options.Precompute = []Path{path}
	}
	engine, err := NewEngine(g, options)
	check(b, err)
	defer engine.Close()
	check(b, engine.Build(b.Context()))
	q, err := engine.Prepare(path)
	check(b, err)
	all := make([]Vertex, g.Vertices())
	for v := range all {
		all[v] = Vertex(v)
	}
	last := all[len(all)-1]

	watch := &stopwatch{Context: b.Context(), last: time.Now()}
	r := engine.Reader(watch)
	defer r.Close()
	_, err = r.Reachable(q, 0, last)
	check(b, err)
	_, _, err = r.Witness(q, 0, last)
	check(b, err)
	for _, sources := range [][]Vertex{all[:1], all} {
		_, err = r.Count(q, sources)
		check(b, err)
		check(b, r.Reach(q, sources, func([]Vertex) error { return nil }))
	}
	check(b, r.Between(q, all[:2], all, func([]Pair) error { return nil }))
	check(b, watch.Err())
	return watch.longest
}
