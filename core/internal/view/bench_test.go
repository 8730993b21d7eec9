package view

import (
	"strings"
	"testing"
	"time"

	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graphtest"
	"github.com/lcr-adapter/lcr-adapter/core/internal/pace"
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
				questions = edges.Draw(1000, dense.Bits{1})
			}
			compareTechniques(b, edges.Build(b), questions)
		})
	}
}

func compareTechniques(b *testing.B, g *graph.Graph, questions []graphtest.Question) {
	meter := pace.New(b.Context())
	s, rules, w := search.New(g, meter), new(search.Rules), NewWalker(meter)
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
