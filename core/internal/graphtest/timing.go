package graphtest

import (
	"maps"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
)

// Contender is one way to answer a list of questions. Ask gets a position in that list.
type Contender struct {
	Name  string
	Build time.Duration
	Bytes int64
	Ask   func(i int) bool
}

// Compare reports, as a sub-benchmark for each contender, the mean time of the
// true and of the false questions in the median of five rounds. The contenders
// take turns, so that a drift of the machine touches all alike.
func Compare(b *testing.B, questions []Question, contenders []Contender) {
	byAnswer := map[bool][]int{}
	for i, q := range questions {
		byAnswer[q.Want] = append(byAnswer[q.Want], i)
	}
	const rounds = 5
	times := make([][2][rounds]float64, len(contenders))
	for round := range rounds {
		for c, contender := range contenders {
			for want, chosen := range byAnswer {
				start, asked := time.Now(), 0
				for ; time.Since(start) < 50*time.Millisecond; asked += len(chosen) {
					for _, i := range chosen {
						if contender.Ask(i) != want {
							b.Fatalf("%s: question %d is not %v", contender.Name, i, want)
						}
					}
				}
				times[c][dense.One(want)][round] = float64(time.Since(start)) / float64(asked)
			}
		}
	}
	for c, contender := range contenders {
		b.Run(contender.Name, func(b *testing.B) {
			for kind, unit := range []string{"false-ns", "true-ns"} {
				slices.Sort(times[c][kind][:])
				b.ReportMetric(times[c][kind][rounds/2], unit)
			}
			b.ReportMetric(contender.Build.Seconds(), "build-s")
			b.ReportMetric(float64(contender.Bytes), "index-B")
		})
	}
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
