// Package eval plans and runs a query on one version of the graph.
//
// All operators share one row: an array with a term for each variable. An operator is called
// with some variables bound, and calls its continuation for each of its own solutions that is
// compatible with them. So it joins the row with its pattern, nothing is copied between
// operators, and an operator can stop those before it by returning an error. Every operator
// restores the row before it returns, also after an error.
//
// The standard evaluates patterns bottom-up, each independently of the others. A binding from
// outside can change a pattern's own solutions, as under a FILTER, an OPTIONAL or a LIMIT. There
// the planner hides the binding and joins it afterwards, so the parts of a join can run in any order.
//
// Each constant also has a slot in the row, and is called pinned. So is a variable that is bound
// when an EXISTS starts, because the standard substitutes its value. A pinned term is never hidden.
// Only a pinned term matches a path of length zero without being a node of the graph.
//
// Run keeps no state between calls and is safe for many goroutines.
package eval
