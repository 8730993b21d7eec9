package neo4j

import (
	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/core"
)

// maxUnusedSets is how many sets of labels, beyond twice those last found in use, are kept before the unused ones are dropped.
const maxUnusedSets = 1 << 16

// nodeLabels holds the labels of every node of the database, loaded or not. A node may get its first
// relationship at any time, and Neo4j could then tell only its present labels, not those of that commit.
type nodeLabels struct {
	sets   labelSets
	byNode pages[labelSet]
	// usedSets is the number of sets after they were last compacted.
	usedSets int
}

func (n *nodeLabels) of(id int64) []string { return n.sets.names[n.byNode.get(id)] }

// apply takes the names of the labels by their ids. Replaying what the scan has already seen is harmless.
func (n *nodeLabels) apply(changes []labelChange, names []string) {
	type step struct {
		from labelSet
		kind uint32
	}
	results := map[step]labelSet{}
	var last step
	var result labelSet
	for _, c := range changes {
		for id := c.first; id < c.first+int64(c.length); id++ {
			next := step{n.byNode.get(id), c.kind}
			if next != last {
				var known bool
				last = next
				result, known = results[next]
				if !known && c.kind != nodesDeleted {
					label, assigned := c.label()
					result = n.sets.with(next.from, names[label], assigned)
					results[next] = result
				}
			}
			if result != next.from {
				*n.byNode.at(id) = result
			}
		}
	}
	if len(n.sets.names) > 2*n.usedSets+maxUnusedSets {
		n.compact()
	}
}

// compact drops the sets that no node has.
func (n *nodeLabels) compact() {
	kept, renumbered := newLabelSets(), make([]labelSet, len(n.sets.names))
	for id, set := range n.byNode.all() {
		if renumbered[set] == 0 {
			renumbered[set] = kept.intern(n.sets.names[set])
		}
		*n.byNode.at(id) = renumbered[set]
	}
	n.sets, n.usedSets = kept, len(kept.names)
}

// classifyAll gives the loaded nodes their labels, at the end of a scan.
func (t *tracker) classifyAll(into *adapter.Loader) {
	if !t.journal.hasLabels {
		return
	}
	into.Classes(0, nil)
	for _, n := range t.nodes[1:] {
		if n.vertex != absent {
			into.Classes(n.vertex, t.nodeLabels.of(n.id))
		}
	}
}

// relabel applies changes of labels, and passes on those of the nodes that have a vertex.
func (t *tracker) relabel(editor *adapter.Editor, changes []labelChange) {
	t.nodeLabels.apply(changes, t.journal.labels)
	for _, c := range changes {
		for id := c.first; id < c.first+int64(c.length); id++ {
			if slot := t.slots.get(id); slot != 0 {
				t.classify(editor, t.nodes[slot].vertex, t.nodeLabels.of(id))
			}
		}
	}
}

func (t *tracker) classify(editor *adapter.Editor, vertex core.Vertex, labels []string) {
	if vertex != absent && t.journal.hasLabels {
		editor.Classes(vertex, labels)
	}
}
