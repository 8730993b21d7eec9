package wire

import (
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/lcr-adapter/lcr-adapter/plugin/internal/lcrv1"
)

func TestSetCrossesWhole(t *testing.T) {
	for seed := range uint64(12) {
		random := rand.New(rand.NewPCG(seed, 0))
		var set Set
		want := map[uint64]bool{}
		for range seed % 4 {
			first, span := []uint64{0, 1<<32 - 1000, 1 << 41}[random.IntN(3)], []uint64{10, 5000, 9 << 20}[random.IntN(3)]
			numbers := make([]uint64, random.IntN(30000))
			for i := range numbers {
				numbers[i] = first + random.Uint64N(span)
				want[numbers[i]] = true
			}
			set.Add(numbers)
		}
		var got []uint64
		err := set.Encode(func(message *lcrv1.Bitmap) error {
			bitmap := roaring.New()
			err := bitmap.UnmarshalBinary(message.GetRoaring())
			for low := range roaring.Values(bitmap) {
				got = append(got, uint64(message.GetHigh())<<32|uint64(low))
			}
			return err
		})
		if err != nil || !slices.Equal(got, slices.Sorted(maps.Keys(want))) {
			t.Errorf("seed %d: got %d numbers, want %d; %v", seed, len(got), len(want), err)
		}
	}
}
