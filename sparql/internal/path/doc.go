// Package path has the one grammar and the one syntax tree of SPARQL 1.1 property paths.
//
// [Read] parses a path from a caller's [Tokens], as the query parser does. [Parse] reads
// a path that stands alone, with RDF or Cypher labels, and with '%' and node tests. [Tree.Path] gives
// it the form that the service takes, which is a plain closure or an expression.
//
// A tree never changes. The package keeps no state and is safe for many goroutines.
package path
