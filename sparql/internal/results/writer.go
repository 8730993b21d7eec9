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
	// MediaTypes has the registered type first, and then others that clients use for the format.
	MediaTypes []string
	encoder    func() encoder
}

// Formats lists them all, the most preferred first.
var Formats = []Format{
	{"json", []string{"application/sparql-results+json", "application/json"}, func() encoder { return new(jsonEncoder) }},
	{"xml", []string{"application/sparql-results+xml", "application/xml", "text/xml"}, func() encoder { return new(xmlEncoder) }},
	{"tsv", []string{"text/tab-separated-values"}, func() encoder { return tsvEncoder{} }},
	{"csv", []string{"text/csv"}, func() encoder { return csvEncoder{} }},
	Spreadsheet,
	{"table", nil, func() encoder { return new(tableEncoder) }},
}

// Spreadsheet is CSV in which no text is read as a formula. No Accept header selects it.
var Spreadsheet = Format{"spreadsheet", nil, func() encoder { return csvEncoder{forSpreadsheet: true} }}

// An encoder appends the parts of one document.
type encoder interface {
	boolean(to []byte, truth bool) []byte
	head(to []byte, variables []string) []byte
	row(to []byte, terms []string) ([]byte, error)
	end(to []byte) []byte
}

// bufferBytes is how much is buffered between two writes. If an error comes before that much
// of a result, nothing has been written.
const bufferBytes = 64 << 10

var buffers = sync.Pool{New: func() any { return new([]byte) }}

// A Writer receives either a Boolean, or a Head and then rows. The output is complete after Close.
type Writer struct {
	to      io.Writer
	encoder encoder
	buffer  *[]byte
	hasHead bool
}

// NewWriter starts a document.
func (f Format) NewWriter(to io.Writer) *Writer {
	return &Writer{to: to, encoder: f.encoder(), buffer: buffers.Get().(*[]byte)}
}

// Boolean writes the answer to an ASK.
func (w *Writer) Boolean(truth bool) { *w.buffer = w.encoder.boolean(*w.buffer, truth) }

// Head starts the answer to a SELECT.
func (w *Writer) Head(variables []string) {
	*w.buffer, w.hasHead = w.encoder.head(*w.buffer, variables), true
}

// Row writes one term for each variable. It keeps neither the slice nor its strings.
func (w *Writer) Row(terms []string) (err error) {
	if *w.buffer, err = w.encoder.row(*w.buffer, terms); err != nil || len(*w.buffer) < bufferBytes {
		return err
	}
	_, err = w.to.Write(*w.buffer)
	*w.buffer = (*w.buffer)[:0]
	return err
}

// Close ends the document, and passes the bytes that are still buffered to last, which must write them.
func (w *Writer) Close(last func(rest []byte) error) error {
	if w.hasHead {
		*w.buffer = w.encoder.end(*w.buffer)
	}
	err := last(*w.buffer)
	*w.buffer = (*w.buffer)[:0]
	if cap(*w.buffer) <= 4*bufferBytes {
		buffers.Put(w.buffer)
	}
	w.buffer = nil
	return err
}
