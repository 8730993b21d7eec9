package container

import (
	"bufio"
	"cmp"
	"hash/crc32"
	"io"
	"runtime"

	"github.com/lcr-adapter/lcr-adapter/adapter/internal/mapped"
	"github.com/lcr-adapter/lcr-adapter/core"
)

// A File is the content of a snapshot that is yet to be written. Its zero value is empty.
type File struct {
	// Owner, unless nil, is kept reachable until the parts are written, as they may lie in its memory.
	Owner    *mapped.File
	sections []section
}

type section struct {
	name     string
	version  uint32
	required bool
	parts    []Part
}

// Add appends a section, whose name must be shorter than 256 bytes.
func (f *File) Add(name string, version uint32, required bool, parts ...Part) {
	f.sections = append(f.sections, section{name, version, required, parts})
}

// AddSection appends a section whose parts are in memory.
func (f *File) AddSection(s core.Section) {
	parts := make([]Part, len(s.Parts))
	for i, part := range s.Parts {
		parts[i] = Array(part)
	}
	f.Add(s.Name, s.Version, s.Required, parts...)
}

const cacheLine = 64

// alignedStart returns where a part starts if the last ended at end. Large arrays start
// on a cache line, as they do on the heap, since indexes pack their entries by it.
func alignedStart(end int64, part Part) int64 {
	if part.Bytes >= 4096 {
		return end + -end&(cacheLine-1)
	}
	return end + -end&7
}

// headerAndDirectory returns what stands before the first part.
func (f *File) headerAndDirectory() []byte {
	end := int64(headerBytes)
	for _, s := range f.sections {
		end += int64(1 + len(s.name) + 1 + 4 + 4 + 16*len(s.parts))
	}
	data := make([]byte, headerBytes, end)
	for _, s := range f.sections {
		var flags byte
		if s.required {
			flags = requiredFlag
		}
		data = append(append(append(data, byte(len(s.name))), s.name...), flags)
		data = little.AppendUint32(little.AppendUint32(data, s.version), uint32(len(s.parts)))
		for _, part := range s.parts {
			start := alignedStart(end, part)
			data = little.AppendUint64(little.AppendUint64(data, uint64(start)), uint64(part.Bytes))
			end = start + int64(part.Bytes)
		}
	}
	copy(data, header{uint32(len(f.sections)), end}.encode())
	return data
}

// WriteTo writes the file in one pass, at most a block at a time.
func (f *File) WriteTo(w io.Writer) (int64, error) {
	defer runtime.KeepAlive(f.Owner)
	if err := checkByteOrder(); err != nil {
		return 0, err
	}
	body := &checksumWriter{to: w}
	// The buffer keeps its first error, so that Flush reports for all writes.
	out := bufio.NewWriterSize(body, 64<<10)
	front := f.headerAndDirectory()
	_, _ = out.Write(front)
	end := int64(len(front))
	var padding [cacheLine]byte
	for _, s := range f.sections {
		for _, part := range s.parts {
			start := alignedStart(end, part)
			_, _ = out.Write(padding[:start-end])
			for chunk := range part.Chunks {
				if _, err := out.Write(chunk); err != nil {
					return body.written, err
				}
			}
			end = start + int64(part.Bytes)
		}
	}
	// Bytes that changed on the way must not get valid checksums.
	if err := cmp.Or(out.Flush(), f.Owner.Err()); err != nil {
		return body.written, err
	}
	n, err := w.Write(Bytes(body.sums))
	return body.written + int64(n), err
}

// A checksumWriter passes bytes on, and keeps the checksum of each block.
type checksumWriter struct {
	to      io.Writer
	written int64
	sums    []uint32
}

func (s *checksumWriter) Write(data []byte) (int, error) {
	for done := 0; done < len(data); {
		filled := int(s.written % blockBytes)
		if filled == 0 {
			s.sums = append(s.sums, 0)
		}
		piece := data[done:min(len(data), done+blockBytes-filled)]
		last := &s.sums[len(s.sums)-1]
		*last = crc32.Update(*last, castagnoli, piece)
		n, err := s.to.Write(piece)
		s.written, done = s.written+int64(n), done+n
		if err != nil {
			return done, err
		}
	}
	return len(data), nil
}
