package dump

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"

	"github.com/ulikunitz/xz/lzma"
)

// An archive may unpack to unpackedAllowance bytes, and unpackedRatio more for each of its own.
// Real dumps have a ratio of 10 to 100, and only a text that repeats itself comes near 1,000.
const (
	unpackedAllowance = 256 << 20
	unpackedRatio     = 1000
)

// bounded refuses a decompression bomb. It is told how much of the archive has been read.
func (c *compression) bounded(unpacked io.Reader, packedBytes func() int64) io.Reader {
	var unpackedBytes int64
	return readerFunc(func(into []byte) (int, error) {
		n, err := unpacked.Read(into)
		unpackedBytes += int64(n)
		if unpackedBytes > unpackedAllowance+unpackedRatio*packedBytes() {
			return 0, fmt.Errorf("the %s archive unpacks to more than the limit of %d times its size, plus %d MiB; if you trust it, unpack it first",
				c.name, unpackedRatio, unpackedAllowance>>20)
		}
		return n, err
	})
}

// The xz library allocates the dictionary that each block asks for, up to 4 GiB, and has no limit. The presets
// of xz ask for at most usualDictionary. More must be paid for with text, except for the first largestDictionary.
const (
	usualDictionary   = 64 << 20
	largestDictionary = 1536 << 20
)

var errDictionary = errors.New("the xz archive asks for more memory than the limit of 1.5 GiB, plus the size of its text; if you trust it, unpack it first")

// dictionaries watches the library's reads for block headers, which it takes in two: the byte with their size, and the rest.
type dictionaries struct {
	// previous is the last byte read.
	previous byte
	// owed is what the blocks have asked for, less the text that they have given.
	owed int64
}

func (d *dictionaries) read(source io.Reader, into []byte) (n int, err error) {
	if d.previous > 0 && len(into) == 4*int(d.previous)+3 {
		n, err = io.ReadFull(source, into)
		if errors.Is(err, io.ErrUnexpectedEOF) {
			err = io.EOF
		}
		d.owed += max(0, dictionarySize(append([]byte{d.previous}, into...))-usualDictionary)
	} else {
		n, err = source.Read(into)
	}
	if d.owed > largestDictionary {
		return 0, errDictionary
	}
	if n > 0 {
		d.previous = into[n-1]
	}
	return n, err
}

// dictionarySize returns 0 unless the bytes are a block header, which ends with the filter LZMA2, padding and a checksum.
func dictionarySize(header []byte) int64 {
	fields, sum := header[:len(header)-4], header[len(header)-4:]
	filter := bytes.LastIndex(fields, []byte{0x21, 1})
	if filter < 0 || filter+2 == len(fields) || crc32.ChecksumIEEE(fields) != binary.LittleEndian.Uint32(sum) {
		return 0
	}
	size, _ := lzma.DecodeDictCap(fields[filter+2]) // The library reports an invalid one.
	return size
}
