// Package rdf holds what all RDF syntaxes share: the decoder interface, the
// naming of blank nodes and the resolution of relative IRIs.
//
// A term is always the bytes of its canonical N-Triples form, so two terms are
// equal exactly when their bytes are, and none holds a raw tab or line break.
//
// Nothing here keeps state, so all of it is safe for many goroutines.
package rdf
