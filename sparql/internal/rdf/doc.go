// Package rdf holds what all RDF syntaxes share: the decoder interface, the
// spelling of terms, the naming of blank nodes, the resolution of relative IRIs,
// limits, and syntax errors with what lenient reading does about each.
// The parsers of XML, JSON-LD, queries and paths pass their errors up with [Try] and [Check].
//
// A term is always the bytes of its canonical N-Triples form, so two terms are
// equal exactly when their bytes are, and none holds a raw tab or line break.
//
// A Report and a Terms are for one goroutine at a time. Nothing else keeps state.
package rdf
