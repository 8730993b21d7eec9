package neo4j

import (
	"context"
	"fmt"
	"math"
	"strconv"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/core"
)

// absent is the vertex of a node that was deleted before its name could be read.
// Its relationships were deleted with it, so leaving them out is right.
const absent core.Vertex = math.MaxUint32

// A nodeTable turns Neo4j's node ids into vertices, and checks their keys.
type nodeTable struct {
	reader   *reader
	key      string
	into     *adapter.Loader
	vertices map[int64]core.Vertex
	// owners holds the node id of each vertex, so that an error can name both nodes with a duplicate key.
	owners []int64
	// labels holds the set of each vertex until the end, as its node may yet be replaced by another with the same key.
	labels []labelSet
	sets   labelSets
	name   []byte
}

func newNodeTable(reader *reader, key string, into *adapter.Loader) *nodeTable {
	return &nodeTable{reader: reader, key: key, into: into, vertices: map[int64]core.Vertex{}, sets: newLabelSets()}
}

// addEnds gives both ends of each relationship an entry in t.vertices.
func (t *nodeTable) addEnds(ctx context.Context, batch []relationship) error {
	var ids []int64
	for _, r := range batch {
		for _, id := range [...]int64{r.start, r.end} {
			if _, found := t.vertices[id]; !found {
				t.vertices[id] = absent
				ids = append(ids, id)
			}
		}
	}
	if len(ids) == 0 {
		return nil
	}
	return t.fetch(ctx, t.reader.labelled, ids)
}

func (t *nodeTable) fetch(ctx context.Context, query string, ids []int64) error {
	found, err := t.reader.nodes(ctx, query, ids)
	for i := 0; err == nil && i < len(found); i++ {
		err = t.add(ctx, found[i])
	}
	return err
}

// classifyAll gives the nodes their labels, once all have been added.
func (t *nodeTable) classifyAll() {
	t.into.Classes(0, nil)
	for vertex, set := range t.labels {
		t.into.Classes(core.Vertex(vertex), t.sets.names[set])
	}
}

// addIsolated adds the nodes without relationships, so that asking about one gives no
// warning of an unknown node. One without a usable key is on no path and cannot be
// asked about, so it is no reason to fail.
func (t *nodeTable) addIsolated(ctx context.Context) error {
	return t.reader.each(ctx, t.reader.isolated, nil, func(row []any) error {
		id := row[0].(int64)
		if _, found := t.vertices[id]; found || !t.setName(row[1]) {
			return nil
		}
		return t.add(ctx, nodeRow{id, row[1], labelsOf(row[2])})
	})
}

func (t *nodeTable) add(ctx context.Context, n nodeRow) error {
	id := n.id
	if !t.setName(n.key) {
		return t.reread(ctx, id)
	}
	vertex, isNew := t.into.Node(t.name)
	if !isNew && int(vertex) < len(t.owners) {
		if replaces, err := t.checkDuplicateKey(ctx, t.owners[vertex], id); !replaces {
			return err
		}
	}
	for len(t.owners) <= int(vertex) {
		t.owners, t.labels = append(t.owners, id), append(t.labels, 0)
	}
	t.owners[vertex], t.labels[vertex] = id, t.sets.intern(n.labels)
	t.vertices[id] = vertex
	return nil
}

// setName puts the text of a key in t.name, and reports whether it has one.
func (t *nodeTable) setName(value any) (usable bool) {
	t.name, usable = keyText(t.name[:0], value)
	return usable
}

func keyText(buffer []byte, value any) ([]byte, bool) {
	switch value := value.(type) {
	case string:
		return append(buffer, value...), true
	case int64:
		return strconv.AppendInt(buffer, value, 10), true
	default:
		return buffer, false
	}
}

// reread looks again at a node that had no usable key, because a reader can catch a
// commit half applied. A node that turns out to be deleted stays absent.
func (t *nodeTable) reread(ctx context.Context, id int64) error {
	node, err := t.describe(ctx, id)
	switch {
	case err != nil || node == nil:
		return err
	case t.setName(node.key):
		return t.add(ctx, nodeRow{id, node.key, node.labels})
	case node.key == nil:
		return fmt.Errorf("missing key: node %s has no property %q: set it, choose another key, or load only relationship types whose nodes have it",
			node, t.key)
	default:
		return fmt.Errorf("unsupported key type: property %q of node %s is %s, but a key must be a string or an integer",
			t.key, node, kindOf(node.key))
	}
}

// checkDuplicateKey examines two nodes that were both read with the key in t.name. That is no
// error if one has since been deleted: the second is then left absent, or replaces
// the first, as when an application deletes a node and creates it again.
func (t *nodeTable) checkDuplicateKey(ctx context.Context, firstID, secondID int64) (replaces bool, err error) {
	second, err := t.describe(ctx, secondID)
	if err != nil || second == nil {
		return false, err
	}
	first, err := t.describe(ctx, firstID)
	if err != nil || first == nil {
		return err == nil, err
	}
	name := string(t.name)
	for _, node := range [...]*description{first, second} {
		if !t.setName(node.key) || string(t.name) != name {
			return false, fmt.Errorf("the key %q moved between nodes %s and %s during the scan: load again", name, first, second)
		}
	}
	return false, fmt.Errorf("duplicate key: nodes %s and %s both have %q in property %q: choose a unique property, or load only the relationship types of one of them",
		first, second, name, t.key)
}
