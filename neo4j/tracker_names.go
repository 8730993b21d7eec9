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

// A vertex stands for a name. An element id always belongs to the same node id, even when
// Neo4j reuses the id. But a node's key can change, and its edges then move to another vertex.

// maxUnusedNames is how many names of deleted nodes, beyond one for each node, are kept
// before a new scan clears them out.
const maxUnusedNames = 1 << 20

func (t *tracker) nameByID(into namer, slot uint32) {
	var buffer [64]byte
	vertex, _ := into.Node(strconv.AppendInt(append(buffer[:0], t.journal.prefix...), t.nodes[slot].id, 10))
	t.setVertexAndNumber(into, slot, vertex)
}

// setVertexAndNumber also lets the host ask for the vertex by its node id.
func (t *tracker) setVertexAndNumber(into namer, slot uint32, vertex core.Vertex) {
	t.setVertex(slot, vertex)
	if vertex != absent {
		into.Number(vertex, uint64(t.nodes[slot].id))
	}
}

func (t *tracker) setVertex(slot uint32, vertex core.Vertex) {
	t.nodes[slot].vertex = vertex
	if vertex != absent && t.source.Key != "" {
		t.slotOfVertex = append(t.slotOfVertex, make([]uint32, max(0, int(vertex)+1-len(t.slotOfVertex)))...)
		t.slotOfVertex[vertex] = slot
	}
}

// nameAll names the nodes that have a link, at the end of a scan.
func (t *tracker) nameAll(ctx context.Context, r *reader, into *adapter.Loader) error {
	var ids []int64
	for slot := uint32(1); int(slot) < len(t.nodes); slot++ {
		switch {
		case t.nodes[slot].degree == 0:
		case t.source.Key == "":
			t.nameByID(into, slot)
		default:
			ids = append(ids, t.nodes[slot].id)
		}
	}
	table := newNodeTable(r, t.source.Key, into)
	for chunk := range slices.Chunk(ids, batchSize) {
		if err := table.fetch(ctx, r.names, chunk); err != nil {
			return err
		}
	}
	for vertex, id := range table.owners {
		t.setVertexAndNumber(into, t.slot(id), core.Vertex(vertex))
	}
	return nil
}

// rename brings the names of some nodes up to date, and returns those that have no usable key.
func (t *tracker) rename(ctx context.Context, r *reader, editor *adapter.Editor, needName map[uint32]bool) (keyless []uint32, err error) {
	if t.source.Key == "" {
		for slot := range needName {
			t.nameByID(editor, slot)
			t.classify(editor, t.nodes[slot].vertex, t.nodeLabels.of(t.nodes[slot].id))
		}
		return nil, nil
	}
	vertices := map[uint32]core.Vertex{}
	for len(needName) > 0 {
		more, err := t.lookUp(ctx, r, editor, slices.Collect(maps.Keys(needName)), vertices)
		if err != nil {
			return nil, err
		}
		keyless = append(keyless, more...)
		// Another node that had one of these keys may have lost it in a transaction that has
		// not been read yet, so its key is looked up too.
		clear(needName)
		for _, vertex := range vertices {
			if int(vertex) >= len(t.slotOfVertex) {
				continue
			}
			if holder := t.slotOfVertex[vertex]; holder != 0 && t.nodes[holder].vertex == vertex {
				if _, known := vertices[holder]; !known {
					needName[holder] = true
				}
			}
		}
	}
	return keyless, t.move(editor, vertices)
}

// lookUp reads the keys of some nodes, and stores the vertex of each in vertices.
func (t *tracker) lookUp(ctx context.Context, r *reader, into namer, slots []uint32, vertices map[uint32]core.Vertex) (keyless []uint32, err error) {
	ids := make([]int64, len(slots))
	for i, slot := range slots {
		ids[i], vertices[slot] = t.nodes[slot].id, absent
	}
	for chunk := range slices.Chunk(ids, batchSize) {
		found, err := r.nodes(ctx, r.names, chunk)
		if err != nil {
			return nil, err
		}
		for _, n := range found {
			if name, usable := keyText(nil, n.key); usable {
				vertices[t.slot(n.id)], _ = into.Node(name)
			} else {
				keyless = append(keyless, t.slot(n.id))
			}
		}
	}
	return keyless, nil
}

// move gives nodes their new vertices, and moves their edges and labels there.
func (t *tracker) move(editor *adapter.Editor, vertices map[uint32]core.Vertex) error {
	taken := map[core.Vertex]bool{}
	moving := make(map[uint32]bool)
	for slot, vertex := range vertices {
		if taken[vertex] && vertex != absent {
			return fmt.Errorf("two nodes seem to share a key in property %q: %w", t.source.Key, errNeedsScan)
		}
		taken[vertex] = true
		if t.nodes[slot].vertex != vertex && t.nodes[slot].degree > 0 {
			moving[slot] = true
		}
	}
	affected := t.linksAt(moving)
	for _, l := range affected {
		t.remove(editor, l)
	}
	for slot := range vertices {
		t.classify(editor, t.nodes[slot].vertex, nil)
	}
	for slot, vertex := range vertices {
		t.setVertexAndNumber(editor, slot, vertex)
		t.classify(editor, vertex, t.nodeLabels.of(t.nodes[slot].id))
	}
	for _, l := range affected {
		t.add(editor, l)
	}
	return nil
}

// linksAt searches all links. Keys change too rarely to justify a list of links for each node.
func (t *tracker) linksAt(slots map[uint32]bool) (found []link) {
	if len(slots) == 0 {
		return nil
	}
	wanted := make([]bool, len(t.nodes))
	for slot := range slots {
		wanted[slot] = true
	}
	for _, l := range t.links.all() {
		if wanted[l.from] || wanted[l.to] {
			found = append(found, l)
		}
	}
	return found
}

// checkKeys asks for a new scan if a linked node has no key, which the scan reports in
// detail, or if the scan would free many unused names.
func (t *tracker) checkKeys(keyless []uint32) error {
	for _, slot := range keyless {
		if t.nodes[slot].degree > 0 {
			return fmt.Errorf("node %s%d seems to have no key in property %q: %w", t.journal.prefix, t.nodes[slot].id, t.source.Key, errNeedsScan)
		}
	}
	if len(t.slotOfVertex) > 2*len(t.nodes)+maxUnusedNames {
		return fmt.Errorf("most names are those of deleted nodes: %w", errNeedsScan)
	}
	return nil
}
