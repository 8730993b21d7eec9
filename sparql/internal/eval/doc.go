// Package eval plans and runs a query on one version of the graph.
//
// All operators share one row, an array with a term for each variable. An operator is
// called with some variables bound, and calls the next one for each of its own solutions
// that fits them. So it computes the join of that row with its pattern, nothing is copied
// between operators, and any of them can stop those before it. It leaves the row as it
// found it, also after an error.
//
// The standard evaluates patterns bottom-up, each knowing nothing of the others. Where a
// binding from outside could change a pattern's own solutions, as under a FILTER, an OPTIONAL
// or a LIMIT, the planner hides it and joins it afterwards. The parts of a join can
// therefore run in any order.
//
// A constant has a place in the row too, and is pinned. So is a bound variable inside
// EXISTS, where the standard substitutes its value. Nothing pinned is ever hidden, and
// only a pinned term matches a path of length zero without being a node of the graph.
//
// Run keeps no state between calls and is safe for many goroutines.
package eval
