package question

import (
	"context"
	"slices"

	"github.com/lcr-adapter/lcr-adapter/core"
	"github.com/lcr-adapter/lcr-adapter/core/memory"
)

// A namer names vertices in bulk, so that their cache misses overlap, and each label once.
type namer[Name comparable] struct {
	*Request[Name]
	vertices []core.Vertex
	names    []Name
	labels   map[core.Label]string
}

// flush returns the names of the vertices that have been added, which are valid until the next call.
func (n *namer[Name]) flush() []Name {
	n.names = slices.Grow(n.names[:0], len(n.vertices))[:len(n.vertices)]
	n.nameAll(n.names, n.vertices)
	n.vertices = n.vertices[:0]
	return n.names
}

func (n *namer[Name]) label(label core.Label) string {
	name, known := n.labels[label]
	if !known {
		name = n.data.Names().LabelName(label)
		n.labels[label] = name
	}
	return name
}

func newNamer[Name comparable](r *Request[Name]) *namer[Name] {
	return &namer[Name]{Request: r, labels: map[core.Label]string{}}
}

func nameEdges[Name comparable, Edge any](n *namer[Name], into []Edge, edges []core.Edge, newEdge func(from Name, label string, to Name) Edge) {
	for _, edge := range edges {
		n.vertices = append(n.vertices, edge.From, edge.To)
	}
	names := n.flush()
	for i, edge := range edges {
		into[i] = newEdge(names[2*i], n.label(edge.Label), names[2*i+1])
	}
}

// Tree passes to out each node that any source reaches, nearest first. At depth 0, previous and label are zero.
func Tree[Name comparable, Visit any](
	ctx context.Context, r *Request[Name], sources []Name, newVisit func(node Name, depth int, previous Name, label string) Visit, out *Output[Visit],
) error {
	vertices, unknown, err := r.findList(ctx, sources, atStart)
	if err != nil {
		return err
	}
	out.file = r.data.Names().File
	n := newNamer(r)
	start := func(node Name) Visit { return newVisit(node, 0, *new(Name), "") }
	name := func(into []Visit, visits []core.Visit) {
		for _, visit := range visits {
			previous := visit.Vertex
			if visit.Depth > 0 {
				previous = visit.Edge.From + visit.Edge.To - visit.Vertex
			}
			n.vertices = append(n.vertices, visit.Vertex, previous)
		}
		names := n.flush()
		for i, visit := range visits {
			if visit.Depth == 0 {
				into[i] = start(names[2*i])
			} else {
				into[i] = newVisit(names[2*i], visit.Depth, names[2*i+1], n.label(visit.Edge.Label))
			}
		}
	}
	err = deliver(ctx, out, unknown, each(start))
	if err == nil {
		err = r.reader.Tree(r.query, vertices, func(chunk []core.Visit) error { return deliver(ctx, out, chunk, name) })
	}
	return out.finish(err)
}

// Subgraph passes to out each edge of a walk from a source to a target. A list that is nil allows any node.
func Subgraph[Name comparable, Edge any](
	ctx context.Context, r *Request[Name], sources, targets []Name, shortest bool, newEdge func(from Name, label string, to Name) Edge, out *Output[Edge],
) (err error) {
	ends := core.Ends{Shortest: shortest}
	if sources != nil {
		ends.Sources, _, err = r.findVertices(ctx, sources, atStart)
	}
	if targets != nil && err == nil {
		ends.Targets, _, err = r.findVertices(ctx, targets, atFinish)
	}
	if err != nil {
		return err
	}
	out.file = r.data.Names().File
	n := newNamer(r)
	name := func(into []Edge, edges []core.Edge) { nameEdges(n, into, edges, newEdge) }
	return out.finish(r.reader.Subgraph(r.query, ends, func(chunk []core.Edge) error { return deliver(ctx, out, chunk, name) }))
}

// namedEdgeBytes is about what an edge of a walk takes while it is named.
const namedEdgeBytes = 192

// Paths passes to out a shortest walk for each pair of a source and a target that has one.
func Paths[Name comparable, Edge, Path any](
	ctx context.Context, r *Request[Name], sources, targets []Name,
	newEdge func(from Name, label string, to Name) Edge, newPath func(from, to Name, edges []Edge) Path, out *Output[Path],
) error {
	sourceVertices, targetVertices, unknown, err := r.findLists(ctx, sources, targets)
	if err != nil {
		return err
	}
	out.file = r.data.Names().File
	var chunk []Path
	n, edges, charged := newNamer(r), 0, 0
	flush := func() error {
		full := chunk
		chunk, edges = chunk[:0], 0
		return deliver(ctx, out, full, unchanged)
	}
	err = r.reader.Witnesses(r.query, sourceVertices, targetVertices, func(pair core.Pair, walk []core.Edge) error {
		// Only a long walk takes a chunk past its usual size.
		if more := edges + len(walk) - charged; more > resultsPerChunk {
			if err := memory.Charge(ctx, int64(more)*namedEdgeBytes); err != nil {
				return err
			}
			charged += more
		}
		named := make([]Edge, len(walk))
		nameEdges(n, named, walk, newEdge)
		chunk, edges = append(chunk, newPath(r.name(pair.From), r.name(pair.To), named)), edges+1+len(walk)
		// Each further path may take a search, so none is looked for beyond the first that the limit keeps back.
		if edges >= resultsPerChunk || out.Limit > 0 && out.Count+len(chunk) > out.Limit {
			return flush()
		}
		return nil
	})
	if err == nil {
		err = flush()
	}
	if err == nil {
		err = deliver(ctx, out, unknown, each(func(name Name) Path { return newPath(name, name, []Edge{}) }))
	}
	return out.finish(err)
}
