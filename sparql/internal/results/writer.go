// Package results writes the answer to a query in the W3C's four formats, or as a table.
//
// Terms come as canonical N-Triples text, with "" for an unbound variable. Writing
// a row allocates nothing. A Writer is for one goroutine.
package results

import (
	"io"
	"sync"
)

// A Format is a way of writing results.
type Format struct {
	// Name is what users type.
	Name string
	// MediaTypes has the proper one first, and then those that clients also use for it.
	MediaTypes []string
	encoder    func() encoder
}

// Formats lists them all, the most preferred first.
var Formats = []Format{
	{"json", []string{"application/sparql-results+json", "application/json"}, func() encoder { return new(jsonEncoder) }},
	{"xml", []string{"application/sparql-results+xml", "application/xml", "text/xml"}, func() encoder { return new(xmlEncoder) }},
	{"tsv", []string{"text/tab-separated-values"}, func() encoder { return tsvEncoder{} }},
	{"csv", []string{"text/csv"}, func() encoder { return csvEncoder{} }},
	{"table", nil, func() encoder { return new(tableEncoder) }},
}

// An encoder appends the parts of one document.
type encoder interface {
	boolean(to []byte, truth bool) []byte
	head(to []byte, variables []string) []byte
	row(to []byte, terms []string) ([]byte, error)
	end(to []byte) []byte
}

// heldBytes is how much is held back between two writes, and so how much of a result
// can come before an error that leaves no trace in the output.
const heldBytes = 64 << 10

var buffers = sync.Pool{New: func() any { return new([]byte) }}

// A Writer takes either a Boolean, or a Head and then rows. The output is complete after Close.
type Writer struct {
	to      io.Writer
	encoder encoder
	held    *[]byte
	tabular bool
}

// NewWriter starts a document.
func (f Format) NewWriter(to io.Writer) *Writer {
	return &Writer{to: to, encoder: f.encoder(), held: buffers.Get().(*[]byte)}
}

// Boolean writes the answer to an ASK.
func (w *Writer) Boolean(truth bool) { *w.held = w.encoder.boolean(*w.held, truth) }

// Head starts the answer to a SELECT.
func (w *Writer) Head(variables []string) {
	*w.held, w.tabular = w.encoder.head(*w.held, variables), true
}

// Row writes one term for each variable.
func (w *Writer) Row(terms []string) (err error) {
	if *w.held, err = w.encoder.row(*w.held, terms); err != nil || len(*w.held) < heldBytes {
		return err
	}
	_, err = w.to.Write(*w.held)
	*w.held = (*w.held)[:0]
	return err
}

// Close ends the document, and passes what has been held back to last.
func (w *Writer) Close(last func(rest []byte) error) error {
	if w.tabular {
		*w.held = w.encoder.end(*w.held)
	}
	err := last(*w.held)
	if *w.held = (*w.held)[:0]; cap(*w.held) <= 4*heldBytes {
		buffers.Put(w.held)
	}
	w.held = nil
	return err
}
