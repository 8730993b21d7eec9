package names

import (
	"encoding/binary"
	"slices"
	"unsafe"
)

const (
	idBytes  = 4
	pageBits = 24
	// pageBytes is large enough for huge pages to back nearly all of it.
	pageBytes = 1 << pageBits
	// pageSlack spares a page from being copied for a record that ends beyond it.
	pageSlack = 64 << 10
)

// An arena is one long run of records. It is kept in pages, since copying it to
// grow would double the peak memory of a load. A copy of it never changes.
type arena struct {
	// pages[i] starts at the offset i*pageBytes, and goes on beyond the start of
	// the next for as long as a record does that starts in it.
	pages [][]byte
	size  uint64
}

// arenaOver makes an arena that reads the records in place, and never writes to them.
func arenaOver(records []byte) arena {
	a := arena{size: uint64(len(records))}
	for start := 0; start < len(records); start += pageBytes {
		a.pages = append(a.pages, records[start:])
	}
	return a
}

// from returns at least the record that starts at the offset.
func (a *arena) from(offset uint64) []byte { return a.pages[offset>>pageBits][offset%pageBytes:] }

func (a *arena) record(offset uint64) (id uint32, name string) {
	record := a.from(offset)
	length, width := uint64(record[idBytes]), 1
	if length >= 0x80 {
		length, width = binary.Uvarint(record[idBytes:])
	}
	return binary.LittleEndian.Uint32(record), asString(record[idBytes+width:][:length])
}

func asString(text []byte) string { return unsafe.String(unsafe.SliceData(text), len(text)) }

func (a *arena) add(id uint32, name string) {
	index, start := int(a.size>>pageBits), int(a.size%pageBytes)
	if needed := start + idBytes + binary.MaxVarintLen64 + len(name); index == len(a.pages) || needed > len(a.pages[index]) {
		a.enlarge(index, needed)
	}
	page := a.pages[index]
	binary.LittleEndian.PutUint32(page[start:], id)
	end := start + idBytes + binary.PutUvarint(page[start+idBytes:], uint64(len(name)))
	end += copy(page[end:], name)
	a.size += uint64(end - start)
	for next := pageBytes; next < end; next += pageBytes {
		a.pages = append(a.pages, page[next:end])
	}
}

// enlarge replaces the last page, or starts another.
func (a *arena) enlarge(index, needed int) {
	page := make([]byte, max(needed, min(2*(index*pageBytes+needed), pageBytes+pageSlack)))
	preferHugePages(page)
	if index < len(a.pages) {
		copy(page, a.pages[index][:a.size%pageBytes])
	}
	// Copies of the arena keep the list that they have.
	a.pages = append(slices.Clip(a.pages[:index]), page)
}

// bytes counts the room in the last page too.
func (a *arena) bytes() int64 {
	if len(a.pages) == 0 {
		return 0
	}
	last := len(a.pages) - 1
	return int64(last)*pageBytes + int64(len(a.pages[last]))
}

// chunks yields all the records, in order.
func (a *arena) chunks(yield func([]byte) bool) {
	for start := uint64(0); start < a.size && yield(a.from(start)[:min(pageBytes, a.size-start)]); {
		start += pageBytes
	}
}
