package dump

import (
	"bytes"
	"compress/bzip2"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"
)

// A compression is a compressed format. Its reader accepts any number of concatenated streams.
type compression struct {
	name       string
	extensions []string
	starts     func(head []byte) bool
	open       func(io.Reader) (io.ReadCloser, error)
}

var compressions = []compression{
	{"gzip", []string{".gz", ".gzip"}, magic("\x1F\x8B"), func(r io.Reader) (io.ReadCloser, error) { return gzip.NewReader(r) }},
	{"bzip2", []string{".bz2", ".bzip2"}, magic("BZh"), func(r io.Reader) (io.ReadCloser, error) { return io.NopCloser(bzip2.NewReader(r)), nil }},
	{"xz", []string{".xz"}, magic("\xFD7zXZ\x00"), openXZ},
	{"zstd", []string{".zst", ".zstd"}, startsZstd, openZstd},
}

// magic returns a test for a magic number. It also matches an archive that is truncated inside that number.
func magic(number string) func(head []byte) bool {
	return func(head []byte) bool {
		return len(head) > 0 && strings.HasPrefix(number, string(head[:min(len(head), len(number))]))
	}
}

// startsZstd allows for a skippable frame first, as pzstd writes.
func startsZstd(head []byte) bool {
	return magic("\x28\xB5\x2F\xFD")(head) || len(head) >= 4 && head[0]&0xF0 == 0x50 && string(head[1:4]) == "\x2A\x4D\x18"
}

func compressionOf(head []byte) *compression {
	for i := range compressions {
		if compressions[i].starts(head) {
			return &compressions[i]
		}
	}
	return nil
}

// SplitName removes any compression extension from a file's name. It returns the remaining
// extension, in lower case and without its dot, and the name of the compression.
func SplitName(path string) (extension, compression string) {
	name := strings.ToLower(filepath.Base(path))
	for _, c := range compressions {
		for _, suffix := range c.extensions {
			if rest, found := strings.CutSuffix(name, suffix); found {
				return strings.TrimPrefix(filepath.Ext(rest), "."), c.name
			}
		}
	}
	return strings.TrimPrefix(filepath.Ext(name), "."), ""
}

// Truncated is the error for an archive of this compression that ends too soon.
func Truncated(compression string) error {
	return fmt.Errorf("the %s archive is truncated; fetch or copy it again", compression)
}

func (c *compression) explain(err error) error {
	if errors.Is(err, errDictionary) {
		return err
	}
	if errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, io.EOF) {
		return Truncated(c.name)
	}
	return fmt.Errorf("the %s archive is damaged or unreadable: %w", c.name, err)
}

// explaining passes the errors of a decompressor through explain.
func (c *compression) explaining(unpacked io.Reader) io.Reader {
	return readerFunc(func(into []byte) (int, error) {
		n, err := unpacked.Read(into)
		if err != nil && !errors.Is(err, io.EOF) {
			err = c.explain(err)
		}
		return n, err
	})
}

func openZstd(source io.Reader) (io.ReadCloser, error) {
	// The widest window that zstd writes, with --long=31.
	const widestWindow = 1 << 31
	decoder, err := zstd.NewReader(source, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(widestWindow), zstd.WithDecoderLowmem(false))
	if err != nil {
		return nil, err
	}
	return decoder.IOReadCloser(), nil
}

// An xzReader checks for the footer itself, because the library treats some
// truncated files as complete and reports others as damaged.
type xzReader struct {
	source, text io.Reader
	// last has the last two bytes read, not counting any padding of zeros.
	last         [2]byte
	drained      bool
	dictionaries dictionaries
}

func openXZ(source io.Reader) (io.ReadCloser, error) {
	x := &xzReader{source: source}
	var err error
	x.text, err = xz.NewReader(readerFunc(x.readSource))
	return io.NopCloser(x), x.checkFooter(err)
}

func (x *xzReader) readSource(into []byte) (int, error) {
	n, err := x.dictionaries.read(x.source, into)
	data := bytes.TrimRight(into[:n], "\x00")
	for _, c := range data[max(0, len(data)-len(x.last)):] {
		x.last = [2]byte{x.last[1], c}
	}
	x.drained = errors.Is(err, io.EOF)
	return n, err
}

func (x *xzReader) Read(into []byte) (int, error) {
	n, err := x.text.Read(into)
	x.dictionaries.owed = max(0, x.dictionaries.owed-int64(n))
	return n, x.checkFooter(err)
}

func (x *xzReader) checkFooter(err error) error {
	if err != nil && x.drained && string(x.last[:]) != "YZ" {
		return io.ErrUnexpectedEOF
	}
	return err
}
