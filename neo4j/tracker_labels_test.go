package neo4j

import (
	"maps"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/adapter"
)

func TestLabelsAgreeWithAMapThroughCompactionAndSaving(t *testing.T) {
	const lowest, ids = 1<<40 - 150, 300
	random, names := rand.New(rand.NewPCG(1, 2)), []string{"A", "B", "1:A", "A1:B", "", "é"}
	labels, model := nodeLabels{sets: newLabelSets()}, map[int64]map[string]bool{}
	for round := range 300 {
		changes := make([]labelChange, random.IntN(8))
		for i := range changes {
			c := labelChange{kind: uint32(random.IntN(2*len(names) + 1)), length: uint32(1 + random.IntN(40)), first: lowest + random.Int64N(ids-40)}
			for id := c.first; id < c.first+int64(c.length); id++ {
				if c.kind == nodesDeleted || model[id] == nil {
					model[id] = map[string]bool{}
				}
				if c.kind%2 == 1 {
					model[id][names[c.kind/2]] = true
				} else if c.kind != nodesDeleted {
					delete(model[id], names[c.kind/2-1])
				}
			}
			changes[i] = c
		}
		labels.apply(changes, names)
		switch random.IntN(10) {
		case 0:
			labels.compact()
		case 1:
			saved := newTracker(Source{}, journal{hasLabels: true})
			saved.nodeLabels = labels
			restored, err := restoreTracker(Source{}, adapter.Version{}, saved.save())
			if err != nil {
				t.Fatal(err)
			}
			labels = restored.nodeLabels
		}
		for id := int64(lowest); id < lowest+ids; id++ {
			if got, want := labels.of(id), slices.Sorted(maps.Keys(model[id])); !slices.Equal(got, want) {
				t.Fatalf("round %d: node %d has %q, want %q", round, id, got, want)
			}
		}
	}
}

func TestSetsThatNoNodeHasAreDropped(t *testing.T) {
	labels := nodeLabels{sets: newLabelSets()}
	for i := range maxUnusedSets + 10 {
		labels.apply([]labelChange{{kind: nodesDeleted, length: 1}, {kind: 1, length: 1}}, []string{strconv.Itoa(i)})
	}
	if got := labels.of(0); len(labels.sets.names) > 20 || !slices.Equal(got, []string{strconv.Itoa(maxUnusedSets + 9)}) {
		t.Errorf("the node has %q, among %d sets", got, len(labels.sets.names))
	}
}
