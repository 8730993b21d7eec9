// Package rdfxml decodes RDF/XML 1.1 as a stream. It keeps in memory only the open
// elements, the members of an open collection and the rdf:ID values seen so far.
//
// Lenient reading skips an element that breaks the grammar of RDF, with all its
// content. Text that is not well-formed XML is always refused.
//
// Each call has its own state, so any number may run at once.
package rdfxml
