package container

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/lcr-adapter/lcr-adapter/adapter/internal/mapped"
	"github.com/lcr-adapter/lcr-adapter/core"
)

// Open returns the sections of a file, once every byte has passed its checksum. It maps a
// regular file, and the caller gets the mapping's one reference. Any other file is read
// into memory, and the mapping is nil. The parts are read-only.
func Open(ctx context.Context, file *os.File) ([]core.Section, *mapped.File, error) {
	mapping, h, err := tryToMap(file)
	if err != nil {
		return nil, nil, err
	}
	if mapping == nil {
		sections, err := Read(ctx, file)
		return sections, nil, err
	}
	sections, err := h.decode(ctx, mapping.Bytes())
	if err != nil {
		mapping.Release()
		return nil, nil, err
	}
	for i := range sections {
		sections[i].Owner = mapping
	}
	return sections, mapping, nil
}

// tryToMap returns no mapping and no error for a file that cannot be mapped.
func tryToMap(file *os.File) (*mapped.File, header, error) {
	info, err := file.Stat()
	if err != nil || !info.Mode().IsRegular() {
		return nil, header{}, err
	}
	h, err := readHeader(io.NewSectionReader(file, 0, headerBytes))
	if err == nil {
		err = h.checkSize(info.Size())
	}
	if err != nil {
		return nil, header{}, err
	}
	mapping, _ := mapped.Map(file, int(info.Size())) // Some file systems cannot map.
	return mapping, h, nil
}

// Read is Open for a stream, which it copies into memory.
func Read(ctx context.Context, stream io.Reader) ([]core.Section, error) {
	h, err := readHeader(stream)
	if err != nil {
		return nil, err
	}
	// One byte more shows whether the stream ends where it should.
	data, wanted := h.encode(), h.fileBytes()+1
	for err == nil && int64(len(data)) < wanted {
		if len(data) == cap(data) {
			// The buffer grows with the bytes that have arrived, since the header's length may be false.
			room := wanted
			for room > max(blockBytes, 16*int64(len(data))) {
				room /= 8
			}
			data = append(make([]byte, 0, room), data...)
		}
		var n int
		n, err = stream.Read(data[len(data):min(cap(data), len(data)+blockBytes)])
		data = data[:len(data)+n]
		if err == nil {
			err = ctx.Err()
		}
	}
	if err == nil || errors.Is(err, io.EOF) {
		err = h.checkSize(int64(len(data)))
	}
	if err != nil {
		return nil, err
	}
	return h.decode(ctx, data)
}

func readHeader(stream io.Reader) (header, error) {
	data, err := io.ReadAll(io.LimitReader(stream, headerBytes))
	if err != nil {
		return header{}, err
	}
	return decodeHeader(data)
}

func (h header) decode(ctx context.Context, data []byte) ([]core.Section, error) {
	body := data[:h.body]
	if err := verify(ctx, body, data[h.body:]); err != nil {
		return nil, err
	}
	sections, wellFormed := directory(body, h.sections)
	if !wellFormed {
		return nil, Damaged(errors.New("its directory is malformed"))
	}
	return sections, nil
}

// verify checks the blocks on all cores, and names a bad one.
func verify(ctx context.Context, body, sums []byte) error {
	// Neighbouring blocks share page tables, so a core takes several at once.
	const bytesPerTask = 8 * blockBytes
	var next atomic.Int64
	var failure atomic.Pointer[error]
	var workers sync.WaitGroup
	for range min(runtime.GOMAXPROCS(0), 1+len(body)/bytesPerTask) {
		workers.Go(func() {
			for ctx.Err() == nil && failure.Load() == nil {
				first := int(next.Add(bytesPerTask)) - bytesPerTask
				if first >= len(body) {
					return
				}
				for start := first; start < min(first+bytesPerTask, len(body)); start += blockBytes {
					end := min(start+blockBytes, len(body))
					if checksum(body[start:end]) != little.Uint32(sums[start/blockBytes*4:]) {
						failure.Store(new(Damaged(fmt.Errorf("bytes %d to %d do not match their checksum", start, end-1))))
					}
				}
			}
		})
	}
	workers.Wait()
	if failure.Load() != nil {
		return *failure.Load()
	}
	return ctx.Err()
}

func directory(body []byte, count uint32) (sections []core.Section, wellFormed bool) {
	rest := body[headerBytes:]
	var end uint64
	for range count {
		if len(rest) == 0 || len(rest) < 1+int(rest[0])+9 {
			return nil, false
		}
		name, entry := rest[1:][:rest[0]], rest[1:][rest[0]:]
		s := core.Section{Name: string(name), Required: entry[0]&requiredFlag != 0, Version: little.Uint32(entry[1:])}
		parts := int(little.Uint32(entry[5:]))
		rest = entry[9:]
		if parts > len(rest)/16 {
			return nil, false
		}
		s.Parts = make([][]byte, parts)
		for i := range s.Parts {
			start, length := little.Uint64(rest), little.Uint64(rest[8:])
			// Parts that never overlap keep all later checks linear in the size of the file.
			if start%8 != 0 || start < end || start > uint64(len(body)) || length > uint64(len(body))-start {
				return nil, false
			}
			end = start + length
			s.Parts[i], rest = body[start:end:end], rest[16:]
		}
		sections = append(sections, s)
	}
	return sections, true
}
