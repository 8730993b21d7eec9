package dataset

import (
	"github.com/lcr-adapter/lcr-adapter/adapter/internal/names"
	"github.com/lcr-adapter/lcr-adapter/core"
)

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
