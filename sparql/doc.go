// Package sparql reads RDF for the adapter, and answers SPARQL queries about it.
//
// [Files] is the source for N-Triples, N-Quads, Turtle, TriG, RDF/XML and
// JSON-LD dumps. Each subject and object is a node and each predicate a label,
// named by its canonical N-Triples form: <iri>, _:label, "literal"@en or
// <<( s p o )>>. Loading opens only the files that it is given. Users write paths
// in SPARQL 1.1 property-path syntax, and [ParseTypePath] offers that syntax to
// sources whose labels are not IRIs.
//
// [Query] and [Endpoint] run a subset of SPARQL 1.1, centred on property paths, on a
// service whose source is RDF. They refuse any other construct, and name it.
//
// Loading does not change a Files value. The notation that it returns is
// immutable and, like ParseTypePath, safe for many goroutines.
package sparql
