// Package rdfxml decodes RDF/XML 1.1 as a stream. It holds the open elements,
// the members of an open collection and the rdf:ID values seen, and no more.
//
// Lenient reading skips an element that breaks the grammar of RDF, with what it
// holds. Text that is not well-formed XML is always refused.
//
// Each call has its own state, so any number may run at once.
package rdfxml
