package batch

import (
	"bufio"
	"errors"
	"io"

	"github.com/klauspost/compress/gzip"
	"golang.org/x/text/encoding/unicode"
)

const bufferBytes = 64 << 10

// decode decompresses gzip and converts UTF-16. It recognises both by their first two bytes.
func decode(input io.Reader) (*bufio.Reader, error) {
	text := bufio.NewReaderSize(input, bufferBytes)
	start, err := peekStart(text)
	if err != nil {
		return nil, err
	}
	if start == [2]byte{0x1f, 0x8b} {
		unpacked, err := gzip.NewReader(text)
		if err != nil {
			return nil, explain(err)
		}
		text = bufio.NewReaderSize(unpacked, bufferBytes)
		if start, err = peekStart(text); err != nil {
			return nil, err
		}
	}
	// Without a byte-order mark, UTF-16 is recognised by the zero byte in an ASCII character.
	var order unicode.Endianness
	switch {
	case start == [2]byte{0xff, 0xfe}, start[0] != 0 && start[1] == 0:
		order = unicode.LittleEndian
	case start == [2]byte{0xfe, 0xff}, start[0] == 0 && start[1] != 0:
		order = unicode.BigEndian
	default:
		return text, nil
	}
	return bufio.NewReaderSize(unicode.UTF16(order, unicode.UseBOM).NewDecoder().Reader(text), bufferBytes), nil
}

// peekStart returns zeros for input shorter than two bytes.
func peekStart(text *bufio.Reader) ([2]byte, error) {
	start, err := text.Peek(2)
	switch {
	case errors.Is(err, io.EOF):
		return [2]byte{}, nil
	case err != nil:
		return [2]byte{}, explain(err)
	}
	return [2]byte(start), nil
}

func explain(err error) error {
	if errors.Is(err, io.ErrUnexpectedEOF) {
		return errors.New("the gzip data ends too early: the file is truncated")
	}
	return err
}
