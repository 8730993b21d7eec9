// Package container reads and writes the snapshot file: named sections of flat
// arrays, laid out so that they can be used where a memory mapping puts them.
//
// All numbers are little-endian, and every checksum is CRC-32C.
//
//	         +---------------------------------------------+
//	       0 | magic: 89 'L' 'C' 'R' 0D 0A 1A 0A           |  \
//	       8 | format version: u32                         |  |
//	      12 | number of sections: u32                     |  | header
//	      16 | length of the body: u64                     |  |
//	      24 | checksum of bytes 0 to 23: u32              |  /
//	         +---------------------------------------------+
//	      28 | directory: one entry for each section       |
//	         +---------------------------------------------+
//	         | parts, each at a multiple of 8, and zeros   |
//	         +---------------------------------------------+
//	    body | checksum of each MiB from 0 to body: u32... |
//	         +---------------------------------------------+
//
//	entry:   | name length: u8 | name | flags: u8 | version: u32 | parts: u32 |
//	         followed, for each part, by | offset: u64 | length: u64 |
//
// Bit 0 of the flags marks a required section, and a reader ignores the others.
// The body includes the header and all padding, and a damaged checksum no longer
// matches its block, so no byte of the file can change unnoticed.
//
// The header keeps its shape in every format version. With a checksum of its own,
// it tells a later version from damage, and a cut file from a wrong length.
package container

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
)

const (
	magic         = "\x89LCR\r\n\x1a\n"
	formatVersion = 1
	headerBytes   = 28
	blockBytes    = 1 << 20
	requiredFlag  = 1
)

var (
	little     = binary.LittleEndian
	castagnoli = crc32.MakeTable(crc32.Castagnoli)
)

func checksum(data []byte) uint32 { return crc32.Checksum(data, castagnoli) }

// Recognise reports whether a file that starts so was meant as a snapshot. It
// allows for a damaged magic number, so that the file is not taken for text.
func Recognise(head []byte) bool {
	head = head[:min(len(head), len(magic))]
	matches := 0
	for i, b := range head {
		if b == magic[i] {
			matches++
		}
	}
	return matches >= len(magic)-1 || len(head) > 0 && matches == len(head) || bytes.HasPrefix(head, []byte(magic[:4]))
}

const remedy = `copy it again, or write a new one with "lcr-adapter load"`

// Damaged is the error for a file whose content is not what was written.
func Damaged(cause error) error { return fmt.Errorf("the snapshot is damaged: %w; %s", cause, remedy) }

// TooNew is the error for an intact file that a later release wrote.
func TooNew(cause error) error {
	return fmt.Errorf(`the snapshot is too new for this release: %w; upgrade lcr-adapter, or write a new one with "lcr-adapter load"`, cause)
}

func truncated(size int64, of string) error {
	return fmt.Errorf("the snapshot is truncated: it ends after %d bytes%s; %s", size, of, remedy)
}

func checkByteOrder() error {
	if binary.NativeEndian.Uint16([]byte{1, 0}) != 1 {
		return errors.New("snapshots need a little-endian machine")
	}
	return nil
}

type header struct {
	sections uint32
	body     int64
}

func (h header) fileBytes() int64 { return h.body + 4*((h.body+blockBytes-1)/blockBytes) }

func (h header) encode() []byte {
	data := little.AppendUint32([]byte(magic), formatVersion)
	data = little.AppendUint64(little.AppendUint32(data, h.sections), uint64(h.body))
	return little.AppendUint32(data, checksum(data))
}

// decodeHeader takes at least the first headerBytes of a file, or all of a shorter one.
func decodeHeader(data []byte) (header, error) {
	switch {
	case len(data) > 0 && !Recognise(data):
		return header{}, errors.New(`it is not a snapshot; write one with "lcr-adapter load"`)
	case len(data) < headerBytes:
		return header{}, truncated(int64(len(data)), "")
	case string(data[:len(magic)]) != magic:
		return header{}, Damaged(errors.New("its magic number has changed, as a transfer in text mode would do"))
	case little.Uint32(data[24:]) != checksum(data[:24]):
		return header{}, Damaged(errors.New("its header does not match its checksum"))
	}
	version, body := little.Uint32(data[8:]), little.Uint64(data[16:])
	switch {
	case version > formatVersion:
		return header{}, TooNew(fmt.Errorf("it has format version %d, and this release reads up to %d", version, formatVersion))
	case version == 0 || body < headerBytes || body > 1<<56:
		return header{}, Damaged(errors.New("its header is malformed"))
	}
	return header{little.Uint32(data[12:]), int64(body)}, checkByteOrder()
}

func (h header) checkSize(size int64) error {
	switch {
	case size < h.fileBytes():
		return truncated(size, fmt.Sprintf(" of %d", h.fileBytes()))
	case size > h.fileBytes():
		return Damaged(fmt.Errorf("it goes on after its end at byte %d", h.fileBytes()))
	}
	return nil
}
