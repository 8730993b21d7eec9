package graphtest

import (
	"maps"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
)

// Time reports the mean time of the true and of the false questions, each in
// the median of five rounds, with the given build time and size. ask gets the
// position of a question.
func Time(b *testing.B, questions []Question, build time.Duration, bytes int64, ask func(i int) bool) {
	for unit, want := range map[string]bool{"true-ns": true, "false-ns": false} {
		var chosen []int
		for i, q := range questions {
			if q.Want == want {
				chosen = append(chosen, i)
			}
		}
		times := make([]float64, 5)
		for round := range times {
			start, asked := time.Now(), 0
			for ; time.Since(start) < 50*time.Millisecond; asked += len(chosen) {
				for _, i := range chosen {
					if ask(i) != want {
						b.Fatalf("question %d is not %v", i, want)
					}
				}
			}
			times[round] = float64(time.Since(start)) / float64(asked)
		}
		slices.Sort(times)
		b.ReportMetric(times[2], unit)
	}
	b.ReportMetric(build.Seconds(), "build-s")
	b.ReportMetric(float64(bytes), "index-B")
}

// Acyclic turns every edge to lead to the higher vertex.
func (e Edges) Acyclic() Edges {
	e.List = slices.Clone(e.List)
	for i, edge := range e.List {
		e.List[i].From, e.List[i].To = min(edge.From, edge.To), max(edge.From, edge.To)
	}
	return e
}

// Draw returns count true and count false questions over the given labels, from
// sources that reach more than 50 vertices.
func (e Edges) Draw(count int, labels dense.Bits) []Question {
	random, naive := rand.New(rand.NewPCG(1, 8)), e.Naive(Walks{Forward: labels.Has})
	var questions []Question
	for len(questions) < 2*count {
		from, other := uint32(random.IntN(e.Vertices)), uint32(random.IntN(e.Vertices))
		reached := slices.Sorted(maps.Keys(naive.Distances(from)))
		to := reached[random.IntN(len(reached))]
		if len(reached) > 50 && to != from && !slices.Contains(reached, other) {
			questions = append(questions, Question{From: from, To: to, Labels: labels, Want: true}, Question{From: from, To: other, Labels: labels})
		}
	}
	return questions
}
