package container

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"

	"golang.org/x/sync/errgroup"

	"github.com/lcr-adapter/lcr-adapter/adapter/internal/mapped"
	"github.com/lcr-adapter/lcr-adapter/core"
	"github.com/lcr-adapter/lcr-adapter/core/memory"
)

// Open returns the sections of a file, once every byte has passed its checksum. It maps a
// regular file, and the caller gets the mapping's one reference. Any other file is read
// into memory, and the mapping is nil. The parts are read-only, and no writer of the file changes them.
func Open(ctx context.Context, file *os.File) ([]core.Section, *mapped.File, error) {
	before, err := file.Stat()
	if err != nil {
		return nil, nil, err
	}
	sections, mapping, err := open(ctx, file)
	if err != nil && ctx.Err() == nil && before.Mode().IsRegular() && (mapped.HasChanged(file, before) || mapped.HasWriter(file)) {
		err = fmt.Errorf("a program is writing to it, so try again when that has ended: %w", err)
	}
	return sections, mapping, err
}

func open(ctx context.Context, file *os.File) ([]core.Section, *mapped.File, error) {
	mapping, err := mapped.Open(ctx, file)
	if err != nil {
		return nil, nil, err
	}
	if mapping == nil {
		sections, err := Read(ctx, file)
		return sections, nil, err
	}
	sections, err := decode(ctx, mapping.Bytes())
	if err != nil {
		mapping.Release()
		return nil, nil, err
	}
	for i := range sections {
		sections[i].Owner = mapping
	}
	return sections, mapping, nil
}

// Read is Open for a stream, which it copies into memory.
func Read(ctx context.Context, stream io.Reader) ([]core.Section, error) {
	data, err := io.ReadAll(io.LimitReader(stream, headerBytes))
	if err != nil {
		return nil, err
	}
	h, err := decodeHeader(data)
	if err != nil {
		return nil, err
	}
	// One byte more shows whether the stream ends where it should.
	wanted := h.fileBytes() + 1
	for err == nil && int64(len(data)) < wanted {
		if len(data) == cap(data) {
			// The buffer grows with the bytes that have arrived, since the header's length may be false.
			room := wanted
			for room > max(blockBytes, 16*int64(len(data))) {
				room /= 8
			}
			data, err = grow(ctx, data, room)
			if err != nil {
				return nil, err
			}
		}
		var n int
		n, err = stream.Read(data[len(data):min(cap(data), len(data)+blockBytes)])
		data = data[:len(data)+n]
		if err == nil {
			err = ctx.Err()
		}
	}
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	return decode(ctx, data)
}

// grow copies data to a larger buffer, if there is room for that under the memory limit.
func grow(ctx context.Context, data []byte, capacity int64) ([]byte, error) {
	ctx, release := memory.Open(ctx)
	defer release()
	if err := memory.Charge(ctx, capacity); err != nil {
		return nil, err
	}
	return append(make([]byte, 0, capacity), data...), nil
}

// decode takes a whole file.
func decode(ctx context.Context, data []byte) ([]core.Section, error) {
	h, err := decodeHeader(data)
	if err == nil {
		err = h.checkSize(int64(len(data)))
	}
	if err != nil {
		return nil, err
	}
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
	tasks, running := errgroup.WithContext(ctx)
	tasks.SetLimit(runtime.GOMAXPROCS(0))
	for first := 0; first < len(body) && running.Err() == nil; first += bytesPerTask {
		tasks.Go(func() error {
			for start := first; start < min(first+bytesPerTask, len(body)); start += blockBytes {
				end := min(start+blockBytes, len(body))
				if checksum(body[start:end]) != little.Uint32(sums[start/blockBytes*4:]) {
					return Damaged(fmt.Errorf("bytes %d to %d do not match their checksum", start, end-1))
				}
			}
			return nil
		})
	}
	return cmp.Or(tasks.Wait(), ctx.Err())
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
