package neo4j

import (
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/core"
)

// A tracker is saved as the note of a checkpoint, in this format. All numbers are uvarints:
//
//	length, and that much JSON of a savedTracker
//	for each node but that of slot 0:  id, vertex + 1 (0 for none)
//	for each link:                     id, slot of its start, slot of its end, label + 1
//
// A release that cannot read it scans instead.
type savedTracker struct {
	Format int `json:"format"`
	// Key and Types are those of the Source. With others, the same journal gives another graph.
	Key    string            `json:"key"`
	Types  []string          `json:"types"`
	Prefix string            `json:"prefix"`
	Labels map[uint32]uint32 `json:"labels"`
	Nodes  int               `json:"nodes"`
}

const trackerFormat = 1

func (s Source) sortedTypes() []string { return slices.Compact(slices.Sorted(slices.Values(s.Types))) }

func (t *tracker) save() []byte {
	// Marshal cannot fail on these types.
	head, _ := json.Marshal(savedTracker{trackerFormat, t.source.Key, t.source.sortedTypes(), t.journal.prefix, t.labels, len(t.nodes) - 1})
	note := append(binary.AppendUvarint(nil, uint64(len(head))), head...)
	for _, n := range t.nodes[1:] {
		note = binary.AppendUvarint(note, uint64(n.id))
		note = binary.AppendUvarint(note, uint64(n.vertex+1))
	}
	for id, l := range t.links.all() {
		for _, number := range [...]uint64{uint64(id), uint64(l.from), uint64(l.to), uint64(l.labelPlusOne)} {
			note = binary.AppendUvarint(note, number)
		}
	}
	return note
}

var errUnreadableTracker = errors.New("this release cannot read its list of relationships")

func restoreTracker(source Source, at adapter.Version, note []byte) (*tracker, error) {
	numbers := uvarints{rest: note}
	length := numbers.next(math.MaxInt32)
	var saved savedTracker
	if length > uint64(len(numbers.rest)) || json.Unmarshal(numbers.rest[:length], &saved) != nil || saved.Format != trackerFormat || saved.Labels == nil {
		return nil, errUnreadableTracker
	}
	if saved.Key != source.Key || !slices.Equal(saved.Types, source.sortedTypes()) {
		return nil, fmt.Errorf("it was made with the key %q and the types %q", saved.Key, saved.Types)
	}
	numbers.rest = numbers.rest[length:]
	t := newTracker(source, journal{version: at, prefix: saved.Prefix})
	t.labels = saved.Labels
	for i := 0; i < saved.Nodes && !numbers.failed; i++ {
		slot := t.slot(int64(numbers.next(math.MaxInt64)))
		t.setVertex(slot, core.Vertex(numbers.next(math.MaxInt32))-1)
	}
	last := uint64(len(t.nodes) - 1)
	for len(numbers.rest) > 0 {
		t.replaceLink(int64(numbers.next(math.MaxInt64)), link{uint32(numbers.next(last)), uint32(numbers.next(last)), uint32(numbers.next(math.MaxInt32))})
	}
	if numbers.failed || int(last) != saved.Nodes {
		return nil, errUnreadableTracker
	}
	t.countParallel()
	return t, nil
}
