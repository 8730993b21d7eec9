package graphtest

import (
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
// take turns, so that a change in the machine's speed affects all alike.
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
