package neo4j

import (
	"encoding/binary"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	bolt "github.com/neo4j/neo4j-go-driver/v5/neo4j"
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

func TestLabelEntriesDecodeWholeOrNotAtAll(t *testing.T) {
	first := appendUvarints(nil, 301, 3, 1<<40, 1, 1, 0)
	encoded := appendUvarints(first, nodesDeleted, maxRun, 0, 0)
	want := []labelChange{{301, 3, 1 << 40}, {301, 1, 1<<40 + 4}, {nodesDeleted, maxRun, 0}}
	whole := map[int][]labelChange{0: {}, len(first): want[:2], len(encoded): want}
	for length := range len(encoded) + 1 {
		got, err := decodeLabelChanges(nil, encoded[:length])
		if want, isWhole := whole[length]; isWhole != (err == nil) || !slices.Equal(got, want) {
			t.Errorf("%d bytes gave %v, %v", length, got, err)
		}
	}
	for _, bad := range [][]uint64{{1, maxRun + 1, 0, 0}, {1, 2, math.MaxInt64, 0}, {1 << 32, 1, 1, 0}} {
		if got, err := decodeLabelChanges(nil, appendUvarints(nil, bad...)); err == nil {
			t.Errorf("%v gave %v", bad, got)
		}
	}
}

func TestARowOfAnotherTypeIsAnError(t *testing.T) {
	for _, call := range []struct {
		good   bolt.Record
		decode func(*namedRow) error
	}{
		{
			bolt.Record{Keys: []string{"source", "epoch", "position", "prefix", "types", "labels"}, Values: []any{"db", "e", int64(1), "4:x:", []any{"T"}, []any{"L"}}},
			func(row *namedRow) error { _, err := decodeOpenRow(row); return err },
		},
		{
			bolt.Record{Keys: []string{"position", "changes", "labels"}, Values: []any{int64(1), []byte{0, 7}, []byte{1, 1, 7, 0}}},
			func(row *namedRow) error { _, err := new(entries).addTransactions(row); return err },
		},
	} {
		withoutLabels := bolt.Record{Keys: call.good.Keys[:len(call.good.Keys)-1], Values: call.good.Values}
		if err := errors.Join(call.decode(&namedRow{Record: &call.good}), call.decode(&namedRow{Record: &withoutLabels})); err != nil {
			t.Error(err)
		}
		if err := call.decode(&namedRow{Record: &bolt.Record{}}); !errors.Is(err, errUnreadableJournal) {
			t.Errorf("without columns: %v", err)
		}
		for i, name := range call.good.Keys {
			for _, bad := range []any{nil, 1.5, []any{int64(1)}} {
				row := bolt.Record{Keys: call.good.Keys, Values: slices.Clone(call.good.Values)}
				row.Values[i] = bad
				if err := call.decode(&namedRow{Record: &row}); !errors.Is(err, errUnreadableJournal) || !strings.Contains(err.Error(), name) {
					t.Errorf("%s = %v: %v", name, bad, err)
				}
			}
		}
	}
}
