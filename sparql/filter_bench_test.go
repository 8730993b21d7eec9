package sparql

import (
	"fmt"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/adapter"
)

// The filter drops one literal of the path's predicate, so that every pair's ends are checked.
func BenchmarkPairsAfterAFilteredLoad(b *testing.B) {
	const classes = 10_000
	data := hierarchy(classes) + ":c1 :sub 'text' ."
	pairs := make([]adapter.Pair, 1000)
	for i := range pairs {
		pairs[i] = adapter.Pair{From: fmt.Sprintf("<urn:x:c%d>", i*7919%classes), To: fmt.Sprintf("<urn:x:c%d>", i%20)}
	}
	for _, noLiterals := range []bool{false, true} {
		b.Run(fmt.Sprint("NoLiterals=", noLiterals), func(b *testing.B) {
			service := startService(b, Files{NoLiterals: noLiterals}, data, adapter.Options{Precompute: []string{":sub*"}})
			for b.Loop() {
				if _, _, err := service.Reachable(b.Context(), adapter.Query{Path: ":sub*"}, pairs); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
