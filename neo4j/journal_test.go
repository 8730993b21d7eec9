package neo4j

import (
	"encoding/binary"
	"slices"
	"testing"
)

func TestEntriesDecodeWholeOrNotAtAll(t *testing.T) {
	want := []change{{kind: deleted, id: 1 << 40}, {kind: created + 300, id: 7, start: 1 << 35, end: 128}, {kind: rekeyed, id: 5}}
	var encoded []byte
	ends := []int{0}
	for _, numbers := range [][]uint64{{0, 1 << 40}, {302, 7, 1 << 35, 128}, {1, 5}} {
		for _, number := range numbers {
			encoded = binary.AppendUvarint(encoded, number)
		}
		ends = append(ends, len(encoded))
	}
	for length := range len(encoded) + 1 {
		got, err := decodeChanges(nil, encoded[:length])
		if whole := slices.Index(ends, length); (whole < 0) != (err != nil) || whole >= 0 && !slices.Equal(got, want[:whole]) {
			t.Errorf("%d bytes gave %v, %v", length, got, err)
		}
	}
}
