package neo4j

import (
	"context"
	"slices"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/core"
)

// A tracker applies the journal to the graph. It remembers each relationship by its id,
// because a deletion gives only the id, and because replaying a change that the scan has
// already seen is then harmless.
//
// Neo4j's node ids are sparse, so each node also has a slot: its index in nodes.
// Slot 0 stands for no node.
type tracker struct {
	source  Source
	journal journal

	links pages[link]   // by relationship id
	slots pages[uint32] // by node id
	nodes []node
	// labels maps a change's kind to its type's label plus one, or to 0 if the type is not loaded.
	labels map[uint32]uint32
	// parallel counts the relationships of an edge beyond its first.
	parallel map[core.Edge]uint32
	// slotOfVertex holds the last slot that had each vertex. It is kept only if a key names the nodes.
	slotOfVertex []uint32
	nodeLabels   nodeLabels
}

// A link is a relationship between two slots. The zero value is none.
type link struct{ from, to, labelPlusOne uint32 }

type node struct {
	id     int64
	vertex core.Vertex // absent until it has a name
	degree uint32
}

// A namer adds names to the graph: an [adapter.Loader] or an [adapter.Editor].
type namer interface {
	Node(name []byte) (core.Vertex, bool)
	Label(name []byte) core.Label
	Number(node core.Vertex, number uint64)
}

func newTracker(source Source, opened journal) *tracker {
	return &tracker{
		source: source, journal: opened, nodes: make([]node, 1), labels: map[uint32]uint32{}, parallel: map[core.Edge]uint32{},
		nodeLabels: nodeLabels{sets: newLabelSets()},
	}
}

func (t *tracker) slot(id int64) uint32 {
	slot := t.slots.at(id)
	if *slot == 0 {
		*slot = uint32(len(t.nodes))
		t.nodes = append(t.nodes, node{id: id, vertex: absent})
	}
	return *slot
}

// link returns the relationship as it is after the change: none if it is deleted or of a type that is not loaded.
func (t *tracker) link(into namer, c change) (link, error) {
	if c.kind == deleted {
		return link{}, nil
	}
	label, found := t.labels[c.kind]
	if !found {
		name, err := t.journal.typeName(c)
		if err != nil {
			return link{}, err
		}
		if len(t.source.Types) == 0 || slices.Contains(t.source.Types, name) {
			label = into.Label([]byte(name)) + 1
		}
		t.labels[c.kind] = label
	}
	if label == 0 {
		return link{}, nil
	}
	return link{t.slot(c.start), t.slot(c.end), label}, nil
}

// replaceLink stores a link under a relationship id, and returns the previous one.
func (t *tracker) replaceLink(id int64, l link) link {
	kept := t.links.at(id)
	old := *kept
	*kept = l
	// The zero link has slot 0 at both ends, whose degree is never used.
	t.nodes[old.from].degree--
	t.nodes[old.to].degree--
	t.nodes[l.from].degree++
	t.nodes[l.to].degree++
	return old
}

// edge reports false for no link, and for one to a node that was deleted before its name was read.
func (t *tracker) edge(l link) (core.Edge, bool) {
	edge := core.Edge{From: t.nodes[l.from].vertex, Label: l.labelPlusOne - 1, To: t.nodes[l.to].vertex}
	return edge, l != link{} && edge.From != absent && edge.To != absent
}

// apply makes the changes in the graph. After an error the tracker must be discarded.
func (t *tracker) apply(ctx context.Context, r *reader, editor *adapter.Editor, read entries) error {
	t.relabel(editor, read.labels)
	// Remove old links first, so that a deleted node has none when its key is read.
	final := map[int64]link{}
	needName := map[uint32]bool{}
	for _, c := range read.changes {
		if c.kind == rekeyed {
			if t.source.Key != "" {
				needName[t.slots.get(c.id)] = true
			}
			continue
		}
		l, err := t.link(editor, c)
		if err != nil {
			return err
		}
		t.remove(editor, t.replaceLink(c.id, link{}))
		final[c.id] = l
	}
	for _, l := range final {
		for _, slot := range [...]uint32{l.from, l.to} {
			if t.nodes[slot].vertex == absent {
				needName[slot] = true
			}
		}
	}
	delete(needName, 0)
	keyless, err := t.rename(ctx, r, editor, needName)
	if err != nil {
		return err
	}
	for id, l := range final {
		t.replaceLink(id, l)
		t.add(editor, l)
	}
	return t.checkKeys(keyless)
}

func (t *tracker) add(editor *adapter.Editor, l link) {
	if edge, ok := t.edge(l); ok && !editor.Add(edge) {
		t.parallel[edge]++
	}
}

func (t *tracker) remove(editor *adapter.Editor, l link) {
	switch edge, ok := t.edge(l); {
	case !ok:
	case t.parallel[edge] == 0:
		editor.Remove(edge)
	case t.parallel[edge] == 1:
		delete(t.parallel, edge)
	default:
		t.parallel[edge]--
	}
}
