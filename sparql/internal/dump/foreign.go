package dump

import (
	"bytes"
	"errors"
	"io"
	"regexp"
)

const (
	unpack  = "; only plain text and gzip are read, so unpack it first"
	convert = ", which is not supported; convert it to N-Triples, N-Quads, Turtle or TriG"
)

var signatures = []struct {
	offset      int
	magic, what string
}{
	{4, "1AY&SY", "compressed with bzip2" + unpack},
	{0, "\xFD7zXZ\x00", "compressed with xz" + unpack},
	{0, "\x28\xB5\x2F\xFD", "compressed with zstd" + unpack},
	{0, "\x04\x22\x4D\x18", "compressed with lz4" + unpack},
	{0, "\x1F\x8B", "compressed with gzip twice; unpack it once first"},
	{0, "PK\x03\x04", "a zip archive" + unpack},
	{0, "7z\xBC\xAF\x27\x1C", "a 7z archive" + unpack},
	{257, "ustar\x00", "a tar archive" + unpack},
	{257, "ustar  \x00", "a tar archive" + unpack},
	{0, "$HDT", "HDT" + convert},
	{0, "\xFF\xFE\x00\x00", "UTF-32; save it as UTF-8"},
	{0, "\x00\x00\xFE\xFF", "UTF-32; save it as UTF-8"},
}

func refuseBinary(head []byte) error {
	for _, signature := range signatures {
		if len(head) > signature.offset && bytes.HasPrefix(head[signature.offset:], []byte(signature.magic)) {
			return errors.New("the content is " + signature.what)
		}
	}
	return nil
}

var lookalikes = []struct {
	start *regexp.Regexp
	what  string
}{
	{
		regexp.MustCompile(`(?is)^\s*(<\?xml.*?>\s*)?(<!--.*?-->\s*)*<(!doctype\s+html|html|head|body)[\s>]`),
		"an HTML page, not RDF; did the download fail?",
	},
	{regexp.MustCompile(`(?s)^\s*(<[?!].*)?<(!DOCTYPE\s+)?(\w+:)?RDF\s`), "RDF/XML" + convert},
	{regexp.MustCompile(`^\s*<(\?xml\s|!DOCTYPE\s|!--|[\w:]+\s+xmlns)`), "XML or RDF/XML" + convert},
	{regexp.MustCompile(`^\s*(\[\s*)?\{\s*"`), "JSON or JSON-LD" + convert},
	{regexp.MustCompile(`^version \S+git-lfs`), "a Git LFS pointer; fetch the real file with git lfs pull"},
}

// Lookalike says what other kind of text the dump seems to be, or returns "".
// It is for explaining a syntax error: "<html>" can also start valid Turtle.
func (r *Reader) Lookalike() string {
	// The parser may have stopped before enough had arrived to tell.
	_, _ = io.CopyN(io.Discard, r, int64(headBytes-len(r.head)))
	for _, lookalike := range lookalikes {
		if lookalike.start.Match(r.head) {
			return lookalike.what
		}
	}
	return ""
}
