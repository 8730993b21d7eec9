package view

import (
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graphtest"
	"github.com/lcr-adapter/lcr-adapter/core/internal/metering"
	"github.com/lcr-adapter/lcr-adapter/core/internal/search"
)

// BenchmarkTechniques shows what each label of the DAG adds.
func BenchmarkTechniques(b *testing.B) {
	for _, name := range []string{"wn18rr, repeated", "codex-m, repeated", "fb15k237, repeated", "dag 200k, 1 label"} {
		b.Run(name, func(b *testing.B) {
			var edges graphtest.Edges
			var questions []graphtest.Question
			if file, isReal := strings.CutSuffix(name, ", repeated"); isReal {
				edges = graphtest.Real(b, file)
				questions = graphtest.Questions(b, file+".repeated", edges.Labels)
			} else {
				edges = dag(1, 200_000, 5)
				questions = draw(edges, 1000, dense.Bits{1})
			}
			compareTechniques(b, edges.Build(b), questions)
		})
	}
}

func compareTechniques(b *testing.B, g *graph.Graph, questions []graphtest.Question) {
	meter := metering.New(b.Context())
	s, rules, w := search.New(g, meter), search.Closure(nil), NewWalker(meter)
	contenders := []graphtest.Contender{{Name: "search", Ask: func(i int) bool {
		rules.Step.Forward = questions[i].Labels
		return s.Reachable(rules, questions[i].From, questions[i].To)
	}}}
	for _, variant := range []struct {
		name string
		Config
	}{
		{"condensation", Config{}},
		{"+ hubs", Config{Hubs: Default.Hubs}},
		{"+ intervals, local budget", Config{Default.Hubs, Default.Intervals, Default.Intervals, false}},
		{"+ intervals, global budget", Config{Default.Hubs, Default.Intervals, Default.LocalIntervals, false}},
		{"+ more for a small DAG", Default},
	} {
		start, bytes := time.Now(), int64(0)
		byPath, views := map[string]*View{}, make([]*View, len(questions))
		for i, q := range questions {
			if byPath[q.Path] == nil {
				byPath[q.Path] = mustBuild(b, g, graph.Step{Forward: q.Labels}, variant.Config)
				bytes += byPath[q.Path].Bytes()
			}
			views[i] = byPath[q.Path]
		}
		contenders = append(contenders, graphtest.Contender{Name: variant.name, Build: time.Since(start), Bytes: bytes, Ask: func(i int) bool {
			q := &questions[i]
			return q.From == q.To || reachable(w, views[i], q.From, q.To)
		}})
	}
	graphtest.Compare(b, questions, contenders)
}

// draw returns count true and count false questions over the given labels, from
// sources that reach more than 50 vertices.
func draw(e graphtest.Edges, count int, labels dense.Bits) []graphtest.Question {
	random, naive := rand.New(rand.NewPCG(1, 8)), e.Naive(graphtest.Walks{Forward: labels.Has})
	var questions []graphtest.Question
	for len(questions) < 2*count {
		from, other := uint32(random.IntN(e.Vertices)), uint32(random.IntN(e.Vertices))
		reached := slices.Sorted(maps.Keys(naive.Distances(from)))
		to := reached[random.IntN(len(reached))]
		if len(reached) > 50 && to != from && !slices.Contains(reached, other) {
			questions = append(questions, graphtest.Question{From: from, To: to, Labels: labels, Want: true}, graphtest.Question{From: from, To: other, Labels: labels})
		}
	}
	return questions
}
