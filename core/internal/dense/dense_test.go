package dense

import "testing"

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
