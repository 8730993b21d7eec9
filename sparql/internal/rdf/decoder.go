package rdf

import "io"

// A Decoder reads one syntax.
type Decoder interface {
	// Decode streams the document into the handler. After an error the handler
	// has seen an arbitrary part of the document and must discard it.
	Decode(document Document, into Handler) error
}

// A Document is UTF-8 text with what is needed to name its terms.
type Document struct {
	Text io.Reader
	// Base is the absolute IRI that relative ones start from, or empty.
	Base string
	// Scope keeps the document's blank nodes apart from those of others.
	Scope Scope
	// Lenient applies the [Remedy] of each syntax error.
	Lenient bool
	// Report receives the tolerated errors. It may be nil only for strict reading of the Turtle family or RDF/XML.
	Report *Report
	// Interrupted, unless nil, stops decoding when it returns an error. It lets the caller
	// cancel work that goes on after Text has ended, when no read can fail any more.
	Interrupted func() error
}

// A Handler receives the content of a document in order.
type Handler interface {
	// Statement must not keep the statement or its bytes.
	Statement(*Statement)
	Prefix(name, namespace string)
	Base(iri string)
}

// A BatchHandler also accepts batches of statements that other goroutines have parsed.
type BatchHandler interface {
	Handler
	// NewBatch returns an empty batch, for statements under the present prefixes and base.
	NewBatch() Batch
}

// A Batch collects statements, on one goroutine at a time. They have no effect until they are committed.
type Batch interface {
	// Statement must not keep the statement or its bytes.
	Statement(*Statement)
	// Commit must be called on the handler's goroutine. It adds the statements after
	// all that the handler has received, and empties the batch.
	Commit()
	// Discard empties the batch.
	Discard()
}

// A Statement is a triple, or a quad when Graph is not empty.
type Statement struct {
	Subject, Predicate, Object, Graph []byte
}
