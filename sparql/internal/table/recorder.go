package table

import (
	"bytes"
	"fmt"
	"io"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
)

var errLongRow = fmt.Errorf("the row is longer than the limit of %d MiB; is a quote not closed?", rdf.MaxStatementBytes>>20)

// A recorder keeps what has been read through it until that is taken, and bounds how much that is.
type recorder struct {
	from                   io.Reader
	kept                   bytes.Buffer
	bytesTaken, linesTaken int64
}

func (r *recorder) Read(into []byte) (int, error) {
	if r.kept.Len() > rdf.MaxStatementBytes {
		return 0, errLongRow
	}
	n, err := r.from.Read(into)
	r.kept.Write(into[:n])
	return n, err
}

// take returns the text from the last call's offset to this one. It is valid until the next Read.
func (r *recorder) take(offset int64) []byte {
	text := r.kept.Next(int(offset - r.bytesTaken))
	r.bytesTaken, r.linesTaken = offset, r.linesTaken+int64(bytes.Count(text, []byte("\n")))
	return text
}
