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
	// Lenient applies the [Remedy] of each fault that has one.
	Lenient bool
	// Report receives those faults. Only strict reading of the Turtle family and
	// of RDF/XML does without it.
	Report *Report
	// Interrupted, unless nil, ends decoding when it gives an error. It is for
	// work that goes on after Text has ended, and so can no longer fail.
	Interrupted func() error
}

// A Handler receives the content of a document in order.
type Handler interface {
	// Statement may not keep the statement or its bytes.
	Statement(*Statement)
	Prefix(name, namespace string)
	Base(iri string)
}

// A BatchHandler can also take runs of statements that other goroutines have read.
type BatchHandler interface {
	Handler
	// NewBatch returns an empty batch, for statements under the present prefixes and base.
	NewBatch() Batch
}

// A Batch collects statements, on any one goroutine at a time. They have no effect
// unless they are committed.
type Batch interface {
	// Statement may not keep the statement or its bytes.
	Statement(*Statement)
	// Commit is for the handler's own goroutine. It adds the statements after all
	// that the handler has had, and empties the batch.
	Commit()
	// Discard empties the batch.
	Discard()
}

// A Statement is a triple, or a quad when Graph is not empty.
type Statement struct {
	Subject, Predicate, Object, Graph []byte
}
