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

// A mirror is the note of a checkpoint. All numbers are uvarints:
//
//	length, and that much JSON of a savedMirror
//	for each node but that of slot 0:  id, vertex + 1 (0 for none)
//	for each link:                     id, slot of its start, slot of its end, label + 1
//
// A release that cannot read it scans instead.
type savedMirror struct {
	Format int `json:"format"`
	// Key and Types are those of the Source. With others, the same journal gives another graph.
	Key    string            `json:"key"`
	Types  []string          `json:"types"`
	Prefix string            `json:"prefix"`
	Labels map[uint32]uint32 `json:"labels"`
	Nodes  int               `json:"nodes"`
}

const mirrorFormat = 1

func (s Source) sortedTypes() []string { return slices.Compact(slices.Sorted(slices.Values(s.Types))) }

func (m *mirror) save() []byte {
	// Marshal cannot fail on these types.
	head, _ := json.Marshal(savedMirror{mirrorFormat, m.source.Key, m.source.sortedTypes(), m.journal.prefix, m.labels, len(m.nodes) - 1})
	note := append(binary.AppendUvarint(nil, uint64(len(head))), head...)
	for _, n := range m.nodes[1:] {
		note = binary.AppendUvarint(note, uint64(n.id))
		note = binary.AppendUvarint(note, uint64(n.vertex+1))
	}
	for id, l := range m.links.all() {
		for _, number := range [...]uint64{uint64(id), uint64(l.from), uint64(l.to), uint64(l.labelPlusOne)} {
			note = binary.AppendUvarint(note, number)
		}
	}
	return note
}

var errUnreadableMirror = errors.New("this release cannot read its list of relationships")

func restoreMirror(source Source, at adapter.Version, note []byte) (*mirror, error) {
	numbers := uvarints{rest: note}
	length := numbers.next(math.MaxInt32)
	var saved savedMirror
	if length > uint64(len(numbers.rest)) || json.Unmarshal(numbers.rest[:length], &saved) != nil || saved.Format != mirrorFormat || saved.Labels == nil {
		return nil, errUnreadableMirror
	}
	if saved.Key != source.Key || !slices.Equal(saved.Types, source.sortedTypes()) {
		return nil, fmt.Errorf("it was made with the key %q and the types %q", saved.Key, saved.Types)
	}
	numbers.rest = numbers.rest[length:]
	m := newMirror(source, journal{version: at, prefix: saved.Prefix})
	m.labels = saved.Labels
	for i := 0; i < saved.Nodes && !numbers.broken; i++ {
		slot := m.slot(int64(numbers.next(math.MaxInt64)))
		m.hold(slot, core.Vertex(numbers.next(math.MaxInt32))-1)
	}
	last := uint64(len(m.nodes) - 1)
	for len(numbers.rest) > 0 {
		m.swap(int64(numbers.next(math.MaxInt64)), link{uint32(numbers.next(last)), uint32(numbers.next(last)), uint32(numbers.next(math.MaxInt32))})
	}
	if numbers.broken || int(last) != saved.Nodes {
		return nil, errUnreadableMirror
	}
	m.countParallel()
	return m, nil
}
