package dataset

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/lcr-adapter/lcr-adapter/adapter/internal/names"
	"github.com/lcr-adapter/lcr-adapter/core"
)

const (
	defaultGraph = 0
	// Statements are kept in chunks so that growing never copies them.
	statementsPerChunk = 1 << 16
)

// ErrMixed means that a load had a snapshot and other data.
var ErrMixed = errors.New("a snapshot cannot be loaded together with other data")

// Loaded is the result of a load. Its owner holds one reference to its File.
type Loaded struct {
	Catalog
	Graph *core.Graph
	// Version is zero if the source has no versions.
	Version Version
	// Parts says of each file that was read whether it gave an edge.
	Parts map[string]bool
}

// A statement is an edge in one graph.
type statement struct {
	core.Edge
	graph uint32
}

// A chunk holds statements. It has graphs only up to the last one in a named graph, so a triple takes 12 bytes.
type chunk struct {
	edges  []core.Edge
	graphs []uint32
}

func (c chunk) statements() []statement {
	statements := make([]statement, len(c.edges))
	for i, edge := range c.edges {
		statements[i].Edge = edge
	}
	for i, graph := range c.graphs {
		statements[i].graph = graph
	}
	return statements
}

// A Builder collects one load. Its zero value is empty.
//
// It holds the edges until the end. The core collapses an edge that stands in two graphs,
// so the quads must be sorted out first, and only the last statement tells whether there are any.
type Builder struct {
	// Loaded has no Graph before Finish, unless it came whole from a snapshot.
	Loaded
	full     []chunk
	current  chunk
	hasQuads bool
	members  []core.Membership

	// Reserve, unless nil, is asked for the memory of the next stretch of the load, in place of the last. Its error fails the load.
	Reserve func(bytes int64) error
	// Progress, unless nil, is told how Finish advances.
	Progress func(done, total int64)
	// stretch counts the names and statements that are left of it.
	stretch int
}

// A stretch has so many names and statements, of about so many bytes each. It is short, so that
// a load seldom fails for a doubling of the names' table that would not have come.
const stretchItems, stretchItemBytes = 1 << 10, 64

// admit reports whether so many more names or statements may be added one by one. After a failure none may, so that memory stays as it is.
func (b *Builder) admit(items int) bool {
	b.stretch -= items
	return b.stretch >= 0 || b.beginStretch(items)
}

func (b *Builder) beginStretch(items int) bool {
	items += stretchItems
	b.reserve(b.Nodes.GrowthBytes(items, items*stretchItemBytes) + int64(items*stretchItemBytes))
	if b.Err != nil {
		return false
	}
	b.stretch = stretchItems
	return true
}

func (b *Builder) reserve(bytes int64) {
	if b.Reserve != nil && b.Err == nil {
		b.Err = b.Reserve(bytes)
	}
}

// Node is [Catalog.Node] within the memory limit.
func (b *Builder) Node(name []byte) (id core.Vertex, isNew bool) {
	if !b.admit(1 + len(name)/stretchItemBytes) {
		return 0, false
	}
	return b.Catalog.Node(name)
}

// Edge adds an edge to the default graph.
func (b *Builder) Edge(edge core.Edge) {
	if b.admit(1) {
		b.add(defaultGraph, edge)
	}
}

// Quad adds an edge to a named graph.
func (b *Builder) Quad(edge core.Edge, graph []byte) {
	if b.admit(1) {
		id, _ := b.intern(&b.Graphs, graph, "named graphs")
		b.add(id+1, edge)
	}
}

func (b *Builder) add(graph uint32, edge core.Edge) {
	c := &b.current
	if len(c.edges) >= statementsPerChunk {
		b.full = append(b.full, *c)
		*c = chunk{edges: make([]core.Edge, 0, statementsPerChunk)}
	}
	if graph != defaultGraph {
		c.graphs = append(slices.Grow(c.graphs, cap(c.edges)-len(c.graphs))[:len(c.edges)], graph)
		b.hasQuads = true
	}
	c.edges = append(c.edges, edge)
}

// Finish makes Graph and Quads. It frees the statements as it goes.
func (b *Builder) Finish(ctx context.Context) (err error) {
	if b.Graph != nil {
		if len(b.current.edges)+len(b.members) > 0 || b.Nodes.Len() > b.Graph.Vertices() || b.Labels.Len() > b.Graph.Labels() {
			return ErrMixed
		}
		return nil
	}
	chunks := append(b.full, b.current)
	b.full, b.current = nil, chunk{}
	if b.Progress != nil {
		b.Progress(0, 0)
	}
	var edges core.Builder
	edges.OnProgress(b.Progress)
	if b.hasQuads {
		if err := b.finishQuads(ctx, chunks, &edges); err != nil {
			return err
		}
	}
	b.reserve(0)
	for _, m := range b.members {
		edges.Classify(m)
	}
	b.members = nil
	for i, c := range chunks {
		if err := ctx.Err(); err != nil {
			return err
		}
		for _, each := range c.edges {
			edges.Add(each.From, each.Label, each.To)
		}
		chunks[i] = chunk{}
	}
	if b.Graph, err = edges.Build(ctx, b.Nodes.Len(), b.Labels.Len()); err != nil {
		return fmt.Errorf("build the graph: %w", err)
	}
	return nil
}

// finishQuads makes Quads, and moves the edges from the chunks to the core's builder.
func (b *Builder) finishQuads(ctx context.Context, chunks []chunk, edges *core.Builder) (err error) {
	const quadBytes, nodeBytes = 2 * 12, 8
	b.reserve(int64(quadBytes*statementsPerChunk*len(chunks) + nodeBytes*b.Nodes.Len()))
	if b.Err != nil {
		return b.Err
	}
	statements := make([][]statement, len(chunks))
	for i, c := range chunks {
		statements[i], chunks[i] = c.statements(), chunk{}
	}
	b.Quads, err = newQuads(ctx, statements, b.Nodes.Len())
	for i := 0; i < len(statements) && err == nil; i++ {
		for _, each := range statements[i] {
			edges.Add(each.From, each.Label, each.To)
		}
		statements[i], err = nil, ctx.Err()
	}
	return err
}

// A Batch is a run of edges by name. Its names are copied and hashed when they are
// added, so that other cores than the Builder's can do that work.
type Batch struct {
	nodes, labels, graphs names.Batch
	// statements hold positions in those three, in place of ids.
	statements []statement
	ids        [3][]uint32
}

// Add copies an edge. An empty graph name stands for the default graph.
func (b *Batch) Add(from, label, to, graph []byte) {
	var s statement
	// Dumps group statements by subject, and comparing is cheaper than hashing.
	if last := len(b.statements) - 1; last >= 0 && b.nodes.Has(b.statements[last].From, from) {
		s.From = b.statements[last].From
	} else {
		s.From = b.nodes.Add(from)
	}
	s.Label, s.To = b.labels.Add(label), b.nodes.Add(to)
	if len(graph) > 0 {
		s.graph = b.graphs.Add(graph) + 1
	}
	b.statements = append(b.statements, s)
}

// Take adds the edges of a batch, and empties it.
func (b *Builder) Take(batch *Batch) {
	b.reserve(b.Nodes.BatchGrowthBytes(&batch.nodes) + 16*statementsPerChunk)
	if b.Err != nil {
		*batch = Batch{}
		return
	}
	nodes := b.internAll(&b.Nodes, &batch.nodes, &batch.ids[0], "nodes")
	labels := b.internAll(&b.Labels, &batch.labels, &batch.ids[1], "labels")
	graphs := b.internAll(&b.Graphs, &batch.graphs, &batch.ids[2], "named graphs")
	for _, s := range batch.statements {
		if s.graph != defaultGraph {
			s.graph = graphs[s.graph-1] + 1
		}
		b.add(s.graph, core.Edge{From: nodes[s.From], Label: labels[s.Label], To: nodes[s.To]})
	}
	batch.statements = batch.statements[:0]
}

func (c *Catalog) internAll(dictionary *names.Dictionary, batch *names.Batch, ids *[]uint32, kind string) []uint32 {
	var ok bool
	*ids, ok = dictionary.InternAll(batch, (*ids)[:0])
	if !ok {
		c.overflow(dictionary, kind)
	}
	return *ids
}
