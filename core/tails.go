package core

import "iter"

// Tails yields once each vertex at which an edge with the label starts. It takes time in
// proportion to their number, or to that of all vertices while the label has changes in an overlay.
func (g *Graph) Tails(label Label) iter.Seq[Vertex] { return g.arrays.CurrentTails(label) }
