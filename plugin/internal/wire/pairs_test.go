package wire

import (
	"errors"
	"math/rand/v2"
	"slices"
	"testing"
	"unicode/utf8"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/plugin/internal/lcrv1"
)

func TestPackedPairsAreThoseOfTheLists(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	names := []string{"", "a", "bc", "é", "😀x", "a", "bc", "é"[:1], "é"[1:]}
	for range 3000 {
		pairs := make([]adapter.Pair, random.IntN(4))
		for i := range pairs {
			pairs[i] = adapter.Pair{From: names[random.IntN(len(names))], To: names[random.IntN(len(names))]}
		}
		packed := PackPairs(pairs)
		if bad := slices.ContainsFunc(pairs, func(p adapter.Pair) bool { return !utf8.ValidString(p.From) || !utf8.ValidString(p.To) }); bad != (packed == nil) {
			t.Fatalf("%q became %v", pairs, packed)
		} else if bad {
			continue
		}
		got, err := DecodeBatch(&lcrv1.ReachableRequest{Pairs: EncodePairs(pairs), Packed: []*lcrv1.PackedPairs{packed, packed}})
		if err != nil || !slices.Equal(got, slices.Repeat(pairs, 3)) {
			t.Fatalf("%q came back as %q, %v", pairs, got, err)
		}
	}
}

func TestLengthsThatDoNotFitAreRefused(t *testing.T) {
	for _, lengths := range [][]uint32{nil, {4}, {1, 2}, {1, 4}, {2, 2}, {1, 1, 1, 1}, {1, 3, 0}, {1<<32 - 1, 5}} {
		if pairs, err := DecodeBatch(&lcrv1.ReachableRequest{Packed: []*lcrv1.PackedPairs{{Names: "aéb", Lengths: lengths}}}); !errors.Is(err, adapter.ErrInvalid) {
			t.Errorf("%v gave %q, %v", lengths, pairs, err)
		}
	}
}
