package dense

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestGrowKeepsTheValuesAndReleaseSparesItsNeighbours(t *testing.T) {
	const margin, count = 100, 3*hugePage + 7
	whole := Make[uint32](count + 2*margin)
	for i := range whole {
		whole[i] = uint32(i + 1)
	}
	moved := Grow(whole[margin:][:count], count)
	if len(moved) != count || cap(moved) < 2*count {
		t.Fatalf("length %d and capacity %d", len(moved), cap(moved))
	}
	for i, value := range whole {
		if i >= margin && i < margin+count {
			value = moved[i-margin]
		}
		if value != uint32(i+1) {
			t.Fatalf("value %d is %d", i, value)
		}
	}
}

func TestCollectKeepsTheOrderOfEachList(t *testing.T) {
	for seed := range uint64(20) {
		want := make([][]uint32, 1+seed)
		lists := Collect(len(want), func(c *Collector) bool {
			random := rand.New(rand.NewPCG(seed, 0))
			clear(want)
			for range random.IntN(50) {
				key, item := random.IntN(len(want)), random.Uint32()
				want[key] = append(want[key], item)
				c.Add(uint32(key), item)
			}
			return true
		})
		for key, items := range want {
			if got := lists.Of(uint32(key)); !slices.Equal(got, items) {
				t.Fatalf("seed %d: list %d is %v, want %v", seed, key, got, items)
			}
		}
	}
}
