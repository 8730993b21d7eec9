package statedir

import (
	"encoding/binary"

	"github.com/cespare/xxhash/v2"
)

// A log is a head and then frames. Numbers are little-endian.
//
//	head   | "LCRLOG\r\n" | salt: 8 | position before the first record: 8 | checksum: 8 |
//	frame  | payload's length: 8 | synced: 8 | first position: 8 | checksum: 8 | payload |
//
// A payload is records, each after its length as a uvarint. Checksums are XXH64. The
// head's covers the 24 bytes before it. A frame's is seeded with salt + the frame's
// offset, so that no record can pass for a frame, and covers those 24 and the payload.
//
// Synced is how much of the file was on disk when the frame was written. A bad frame
// is damage if a later one shows that it had been synced, and otherwise a torn end. An
// empty frame, the sync marker, follows each sync, so that this covers the last records too.
const (
	logMagic       = "LCRLOG\r\n"
	headBytes      = 32
	checksumOffset = 24
)

var little = binary.LittleEndian

func encodeHead(salt, after uint64) []byte {
	head := little.AppendUint64(little.AppendUint64([]byte(logMagic), salt), after)
	return little.AppendUint64(head, xxhash.Sum64(head))
}

func decodeHead(log []byte) (salt, after uint64, ok bool) {
	if len(log) < headBytes || string(log[:8]) != logMagic || little.Uint64(log[checksumOffset:]) != xxhash.Sum64(log[:checksumOffset]) {
		return 0, 0, false
	}
	return little.Uint64(log[8:]), little.Uint64(log[16:]), true
}

type frame struct {
	synced  int64
	first   uint64
	records [][]byte
}

func frameSum(seed uint64, whole []byte) uint64 {
	digest := xxhash.NewWithSeed(seed)
	_, _ = digest.Write(whole[:checksumOffset]) // A digest never fails.
	_, _ = digest.Write(whole[headBytes:])
	return digest.Sum64()
}

func (f frame) encode(salt uint64, offset int64) []byte {
	whole := make([]byte, headBytes)
	for _, record := range f.records {
		whole = append(binary.AppendUvarint(whole, uint64(len(record))), record...)
	}
	little.PutUint64(whole, uint64(len(whole)-headBytes))
	little.PutUint64(whole[8:], uint64(f.synced))
	little.PutUint64(whole[16:], f.first)
	little.PutUint64(whole[checksumOffset:], frameSum(salt+uint64(offset), whole))
	return whole
}

// decodeFrame returns a size of 0 unless an intact frame starts at the offset.
func decodeFrame(log []byte, salt uint64, offset int64) (f frame, size int64) {
	rest := log[offset:]
	if len(rest) < headBytes {
		return frame{}, 0
	}
	length, synced := little.Uint64(rest), little.Uint64(rest[8:])
	if length > uint64(len(rest)-headBytes) || synced < headBytes || synced > uint64(offset) {
		return frame{}, 0
	}
	whole := rest[:headBytes+length]
	if little.Uint64(whole[checksumOffset:]) != frameSum(salt+uint64(offset), whole) {
		return frame{}, 0
	}
	f = frame{synced: int64(synced), first: little.Uint64(whole[16:])}
	for payload := whole[headBytes:]; len(payload) > 0; {
		length, width := binary.Uvarint(payload)
		if width <= 0 || length > uint64(len(payload)-width) {
			return frame{}, 0
		}
		f.records, payload = append(f.records, payload[width:][:length]), payload[width:][length:]
	}
	return f, int64(len(whole))
}

// wasSynced reports whether a later frame says that the byte at this offset was on disk.
func wasSynced(log []byte, salt uint64, offset int64) bool {
	for later := offset + 1; later+headBytes <= int64(len(log)); later++ {
		if f, size := decodeFrame(log, salt, later); size > 0 && f.synced > offset {
			return true
		}
	}
	return false
}
