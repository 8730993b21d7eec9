package dataset

import "github.com/lcr-adapter/lcr-adapter/core"

// AppendGraphs is [Data.GraphsOf] for an edge that the graph is known to have. It does not copy the names.
func (n *Names) AppendGraphs(graphs []string, edge core.Edge) []string {
	members := n.Quads.of(edge)
	if len(members) == 0 {
		return append(graphs, "")
	}
	for _, m := range members {
		name := ""
		if m.graph != defaultGraph {
			name = n.Graphs.Name(m.graph - 1)
		}
		graphs = append(graphs, name)
	}
	return graphs
}
