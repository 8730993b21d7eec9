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
//	for each run of nodes with labels: their number, first id, index in NodeLabels; and at the end, 0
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
	// NodeLabels lists the sets of labels, the empty one first. It is null if the jar gave none.
	NodeLabels [][]string `json:"node_labels"`
}

// Format 1 had no labels.
const trackerFormat = 2

func (s Source) sortedTypes() []string { return slices.Compact(slices.Sorted(slices.Values(s.Types))) }

func (t *tracker) save() []byte {
	saved := savedTracker{trackerFormat, t.source.Key, t.source.sortedTypes(), t.journal.prefix, t.labels, len(t.nodes) - 1, nil}
	if t.journal.hasLabels {
		saved.NodeLabels = t.nodeLabels.sets.names
	}
	// Marshal cannot fail on these types.
	head, _ := json.Marshal(saved)
	note := append(binary.AppendUvarint(nil, uint64(len(head))), head...)
	for _, n := range t.nodes[1:] {
		note = binary.AppendUvarint(note, uint64(n.id))
		note = binary.AppendUvarint(note, uint64(n.vertex+1))
	}
	note = t.nodeLabels.appendRuns(note)
	for id, l := range t.links.all() {
		note = appendUvarints(note, uint64(id), uint64(l.from), uint64(l.to), uint64(l.labelPlusOne))
	}
	return note
}

func appendUvarints(to []byte, numbers ...uint64) []byte {
	for _, number := range numbers {
		to = binary.AppendUvarint(to, number)
	}
	return to
}

func (n *nodeLabels) appendRuns(note []byte) []byte {
	var first, length int64
	var runSet labelSet
	flush := func() {
		if length > 0 {
			note = appendUvarints(note, uint64(length), uint64(first), uint64(runSet))
		}
	}
	for id, set := range n.byNode.all() {
		if id != first+length || set != runSet || length == maxRun {
			flush()
			first, length, runSet = id, 0, set
		}
		length++
	}
	flush()
	return append(note, 0)
}

func (n *nodeLabels) restore(saved [][]string, numbers *uvarints) {
	sets := []labelSet{0}
	for i := 1; i < len(saved); i++ {
		sets = append(sets, n.sets.intern(saved[i]))
	}
	for length := numbers.next(maxRun); length > 0; length = numbers.next(maxRun) {
		first, set := int64(numbers.next(math.MaxInt64-maxRun)), sets[numbers.next(uint64(len(sets)-1))]
		for id := first; id < first+int64(length); id++ {
			*n.byNode.at(id) = set
		}
	}
}

var errUnreadableTracker = errors.New("this release cannot read its list of relationships")

func restoreTracker(source Source, at adapter.Version, note []byte) (*tracker, error) {
	numbers := uvarints{rest: note}
	length := numbers.next(math.MaxInt32)
	var saved savedTracker
	if length > uint64(len(numbers.rest)) || json.Unmarshal(numbers.rest[:length], &saved) != nil {
		return nil, errUnreadableTracker
	}
	if saved.Format == 1 {
		return nil, errors.New("an earlier release made it, without the labels of nodes")
	}
	if saved.Format != trackerFormat || saved.Labels == nil {
		return nil, errUnreadableTracker
	}
	if saved.Key != source.Key || !slices.Equal(saved.Types, source.sortedTypes()) {
		return nil, fmt.Errorf("it was made with the key %q and the types %q", saved.Key, saved.Types)
	}
	numbers.rest = numbers.rest[length:]
	t := newTracker(source, journal{version: at, prefix: saved.Prefix, hasLabels: saved.NodeLabels != nil})
	t.labels = saved.Labels
	for i := 0; i < saved.Nodes && !numbers.failed; i++ {
		slot := t.slot(int64(numbers.next(math.MaxInt64)))
		t.setVertex(slot, core.Vertex(numbers.next(math.MaxInt32))-1)
	}
	t.nodeLabels.restore(saved.NodeLabels, &numbers)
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
