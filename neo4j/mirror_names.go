package neo4j

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strconv"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/core"
)

// A vertex stands for a name. An element id belongs to a node id for good, even when
// Neo4j reuses that, but a key can move. Its edges then move to another vertex.

// spareNames is how many names of deleted nodes, beyond one for each node, are kept
// before a new scan clears them out.
const spareNames = 1 << 20

func (m *mirror) nameByID(into names, slot uint32) {
	var buffer [64]byte
	vertex, _ := into.Node(strconv.AppendInt(append(buffer[:0], m.journal.prefix...), m.nodes[slot].id, 10))
	m.bind(into, slot, vertex)
}

func (m *mirror) bind(into names, slot uint32, vertex core.Vertex) {
	if m.hold(slot, vertex); vertex != absent {
		into.Number(vertex, uint64(m.nodes[slot].id))
	}
}

func (m *mirror) hold(slot uint32, vertex core.Vertex) {
	if m.nodes[slot].vertex = vertex; vertex != absent && m.source.Key != "" {
		m.holders = append(m.holders, make([]uint32, max(0, int(vertex)+1-len(m.holders)))...)
		m.holders[vertex] = slot
	}
}

// nameAll names the nodes that have a link, at the end of a scan.
func (m *mirror) nameAll(ctx context.Context, r *reader, into *adapter.Loader) error {
	var ids []int64
	for slot := uint32(1); int(slot) < len(m.nodes); slot++ {
		switch {
		case m.nodes[slot].degree == 0:
		case m.source.Key == "":
			m.nameByID(into, slot)
		default:
			ids = append(ids, m.nodes[slot].id)
		}
	}
	table := newNodeTable(r, m.source.Key, into)
	for chunk := range slices.Chunk(ids, batchSize) {
		if err := table.fetch(ctx, chunk); err != nil {
			return err
		}
	}
	for vertex, id := range table.owners {
		m.bind(into, m.slot(id), core.Vertex(vertex))
	}
	return nil
}

// rename brings the names of some nodes up to date, and returns those that have no usable key.
func (m *mirror) rename(ctx context.Context, r *reader, editor *adapter.Editor, unsure map[uint32]bool) (keyless []uint32, err error) {
	if m.source.Key == "" {
		for slot := range unsure {
			m.nameByID(editor, slot)
		}
		return nil, nil
	}
	vertices := map[uint32]core.Vertex{}
	for len(unsure) > 0 {
		more, err := m.lookUp(ctx, r, editor, slices.Collect(maps.Keys(unsure)), vertices)
		if err != nil {
			return nil, err
		}
		keyless = append(keyless, more...)
		// Whoever had one of these names may have lost it in a transaction that is still to be read.
		clear(unsure)
		for _, vertex := range vertices {
			if int(vertex) >= len(m.holders) {
				continue
			}
			if holder := m.holders[vertex]; holder != 0 && m.nodes[holder].vertex == vertex {
				if _, known := vertices[holder]; !known {
					unsure[holder] = true
				}
			}
		}
	}
	return keyless, m.move(editor, vertices)
}

// lookUp reads the keys of some nodes, and enters their vertices.
func (m *mirror) lookUp(ctx context.Context, r *reader, into names, slots []uint32, vertices map[uint32]core.Vertex) (keyless []uint32, err error) {
	ids := make([]int64, len(slots))
	for i, slot := range slots {
		ids[i], vertices[slot] = m.nodes[slot].id, absent
	}
	for chunk := range slices.Chunk(ids, batchSize) {
		err := r.keys(ctx, chunk, func(id int64, key any) error {
			if name, usable := keyText(nil, key); usable {
				vertices[m.slot(id)], _ = into.Node(name)
			} else {
				keyless = append(keyless, m.slot(id))
			}
			return nil
		})
		if err != nil {
			return nil, err
		}
	}
	return keyless, nil
}

// move gives nodes their new vertices, edges and all.
func (m *mirror) move(editor *adapter.Editor, vertices map[uint32]core.Vertex) error {
	taken := map[core.Vertex]bool{}
	moving := make(map[uint32]bool)
	for slot, vertex := range vertices {
		if taken[vertex] && vertex != absent {
			return fmt.Errorf("two nodes seem to share a key in property %q: %w", m.source.Key, errLost)
		}
		if taken[vertex] = true; m.nodes[slot].vertex != vertex && m.nodes[slot].degree > 0 {
			moving[slot] = true
		}
	}
	affected := m.linksAt(moving)
	for _, l := range affected {
		m.remove(editor, l)
	}
	for slot, vertex := range vertices {
		m.bind(editor, slot, vertex)
	}
	for _, l := range affected {
		m.add(editor, l)
	}
	return nil
}

// linksAt reads all links, which is rare enough not to be worth a list for each node.
func (m *mirror) linksAt(slots map[uint32]bool) (found []link) {
	if len(slots) == 0 {
		return nil
	}
	wanted := make([]bool, len(m.nodes))
	for slot := range slots {
		wanted[slot] = true
	}
	for _, l := range m.links.all() {
		if wanted[l.from] || wanted[l.to] {
			found = append(found, l)
		}
	}
	return found
}

// checkKeys asks for a new scan where that would fail with a full account, or free memory.
func (m *mirror) checkKeys(keyless []uint32) error {
	for _, slot := range keyless {
		if m.nodes[slot].degree > 0 {
			return fmt.Errorf("node %s%d seems to have no key in property %q: %w", m.journal.prefix, m.nodes[slot].id, m.source.Key, errLost)
		}
	}
	if len(m.holders) > 2*len(m.nodes)+spareNames {
		return fmt.Errorf("most names are those of deleted nodes: %w", errLost)
	}
	return nil
}
