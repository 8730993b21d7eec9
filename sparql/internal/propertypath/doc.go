// Package propertypath reads SPARQL 1.1 property paths that are one step,
// possibly optional or repeated, and reduces them to an [adapter.Path].
//
// A reduced path connects exactly the pairs of nodes that the expression does,
// on every graph. Anything else is refused, never approximated.
//
// Parse keeps no state between calls and is safe for many goroutines.
package propertypath
