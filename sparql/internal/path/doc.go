// Package path has the one grammar and the one syntax tree of SPARQL 1.1 property paths.
//
// [Read] parses a path from a caller's [Tokens], as the query parser does. [Parse] reads
// a path that stands alone, with RDF or Cypher labels, and reduces it to an [adapter.Path].
// A reduction connects exactly the same pairs of nodes as the path, on every graph. A path
// that has no such reduction is refused, never approximated.
//
// A tree never changes. The package keeps no state and is safe for many goroutines.
package path
