package neo4j

import (
	"context"
	"slices"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/core"
)

// A mirror remembers each relationship by its id. That makes it harmless to replay
// a change that the scan has already seen, and tells which edge a deletion is about.
type mirror struct {
	source  Source
	journal journal

	links pages[link]
	slots pages[uint32] // by node id: its place in nodes, from 1
	nodes []node
	// labels holds, by the journal's kind, the label of a type plus one, or 0 if it is left out.
	labels map[uint32]uint32
	// parallel counts the relationships of an edge beyond its first.
	parallel map[core.Edge]uint32
	// holders lists, when a key names the nodes, the last slot that had each vertex.
	holders []uint32
}

// A link is a relationship between two slots. The zero value is none.
type link struct{ from, to, labelPlusOne uint32 }

type node struct {
	id     int64
	vertex core.Vertex // absent until it has a name
	degree uint32
}

// names is what a load and a change have in common.
type names interface {
	Node(name []byte) (core.Vertex, bool)
	Label(name []byte) core.Label
	Number(node core.Vertex, number uint64)
}

func newMirror(source Source, opened journal) *mirror {
	return &mirror{source: source, journal: opened, nodes: make([]node, 1), labels: map[uint32]uint32{}, parallel: map[core.Edge]uint32{}}
}

func (m *mirror) slot(id int64) uint32 {
	slot := m.slots.at(id)
	if *slot == 0 {
		*slot = uint32(len(m.nodes))
		m.nodes = append(m.nodes, node{id: id, vertex: absent})
	}
	return *slot
}

// link returns what a change leaves under its relationship's id.
func (m *mirror) link(ctx context.Context, r *reader, into names, c change) (link, error) {
	if c.kind == deleted {
		return link{}, nil
	}
	label, found := m.labels[c.kind]
	if !found {
		name, err := m.journal.typeName(ctx, r, c.kind)
		if err != nil {
			return link{}, err
		}
		if len(m.source.Types) == 0 || slices.Contains(m.source.Types, name) {
			label = into.Label([]byte(name)) + 1
		}
		m.labels[c.kind] = label
	}
	if label == 0 {
		return link{}, nil
	}
	return link{m.slot(c.start), m.slot(c.end), label}, nil
}

// swap puts a link under an id and returns the one that was there.
func (m *mirror) swap(id int64, l link) link {
	kept := m.links.at(id)
	old := *kept
	*kept = l
	// The ends of no link are slot 0, whose degree means nothing.
	m.nodes[old.from].degree--
	m.nodes[old.to].degree--
	m.nodes[l.from].degree++
	m.nodes[l.to].degree++
	return old
}

// edge reports false for no link, and for one to a node that was deleted before its name was read.
func (m *mirror) edge(l link) (core.Edge, bool) {
	edge := core.Edge{From: m.nodes[l.from].vertex, Label: l.labelPlusOne - 1, To: m.nodes[l.to].vertex}
	return edge, l != link{} && edge.From != absent && edge.To != absent
}

// apply carries out the changes. After an error the mirror is of no further use.
func (m *mirror) apply(ctx context.Context, r *reader, editor *adapter.Editor, changes []change) error {
	// Old links go first, so that a deleted node has none when its name is looked at.
	final := map[int64]link{}
	unsure := map[uint32]bool{}
	for _, c := range changes {
		if c.kind == rekeyed {
			if m.source.Key != "" {
				unsure[*m.slots.at(c.id)] = true
			}
			continue
		}
		l, err := m.link(ctx, r, editor, c)
		if err != nil {
			return err
		}
		m.remove(editor, m.swap(c.id, link{}))
		final[c.id] = l
	}
	for _, l := range final {
		for _, slot := range [...]uint32{l.from, l.to} {
			if m.nodes[slot].vertex == absent {
				unsure[slot] = true
			}
		}
	}
	delete(unsure, 0)
	keyless, err := m.rename(ctx, r, editor, unsure)
	if err != nil {
		return err
	}
	for id, l := range final {
		m.swap(id, l)
		m.add(editor, l)
	}
	return m.checkKeys(keyless)
}

func (m *mirror) add(editor *adapter.Editor, l link) {
	if edge, ok := m.edge(l); ok && !editor.Add(edge) {
		m.parallel[edge]++
	}
}

func (m *mirror) remove(editor *adapter.Editor, l link) {
	switch edge, ok := m.edge(l); {
	case !ok:
	case m.parallel[edge] == 0:
		editor.Remove(edge)
	case m.parallel[edge] == 1:
		delete(m.parallel, edge)
	default:
		m.parallel[edge]--
	}
}
