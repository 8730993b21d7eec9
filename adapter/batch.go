package adapter

import (
	"github.com/lcr-adapter/lcr-adapter/adapter/internal/names"
	"github.com/lcr-adapter/lcr-adapter/core"
)

// A Batch is a run of edges by name, and the fastest way into a [Loader]: other
// goroutines can fill batches while it takes one. A few thousand edges is a good size.
// The zero value is empty. A Batch is for one goroutine at a time.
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

// Take adds the edges of a batch, and empties it. Names get the ids that they
// would get if the edges were given one by one, each start before its end.
func (l *Loader) Take(b *Batch) {
	nodes := l.internAll(&l.nodes, &b.nodes, &b.ids[0], "nodes")
	labels := l.internAll(&l.labels, &b.labels, &b.ids[1], "labels")
	graphs := l.internAll(&l.graphs, &b.graphs, &b.ids[2], "named graphs")
	for _, s := range b.statements {
		if s.graph != defaultGraph {
			s.graph = graphs[s.graph-1] + 1
		}
		l.statements.add(s.graph, core.Edge{From: nodes[s.From], Label: labels[s.Label], To: nodes[s.To]})
	}
	b.statements = b.statements[:0]
}

func (l *Loader) internAll(dictionary *names.Dictionary, batch *names.Batch, ids *[]uint32, kind string) []uint32 {
	var ok bool
	if *ids, ok = dictionary.InternAll(batch, (*ids)[:0]); !ok {
		l.overflow(dictionary, kind)
	}
	return *ids
}
