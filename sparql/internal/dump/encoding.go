package dump

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/transform"
)

// asUTF8 drops a byte-order mark and converts UTF-16. Without a mark, UTF-16
// shows by the zero half of its first character, which in RDF is ASCII.
func asUTF8(content *bufio.Reader, head []byte) io.Reader {
	skip := func(mark string) bool {
		if !bytes.HasPrefix(head, []byte(mark)) {
			return false
		}
		_, _ = content.Discard(len(mark)) // The mark is in the buffer.
		return true
	}
	switch {
	case skip("\xEF\xBB\xBF") || len(head) < 2:
		return content
	case skip("\xFF\xFE") || head[0] != 0 && head[1] == 0:
		return transform.NewReader(content, utf16Decoder{order: binary.LittleEndian})
	case skip("\xFE\xFF") || head[0] == 0 && head[1] != 0:
		return transform.NewReader(content, utf16Decoder{order: binary.BigEndian})
	}
	return content
}

var errUTF16 = errors.New("the text starts as UTF-16 but holds half a character; it is truncated, damaged or not text")

// utf16Decoder refuses broken text. The decoder in x/text would put U+FFFD in
// its place, and so could merge two different names.
type utf16Decoder struct {
	transform.NopResetter
	order binary.ByteOrder
}

func (d utf16Decoder) Transform(to, from []byte, atEnd bool) (written, read int, err error) {
	for len(from)-read >= 2 {
		character, size := rune(d.order.Uint16(from[read:])), 2
		if utf16.IsSurrogate(character) {
			if len(from)-read < 4 {
				break
			}
			character, size = utf16.DecodeRune(character, rune(d.order.Uint16(from[read+2:]))), 4
			if character == utf8.RuneError {
				return written, read, errUTF16
			}
		}
		if len(to)-written < utf8.RuneLen(character) {
			return written, read, transform.ErrShortDst
		}
		written += utf8.EncodeRune(to[written:], character)
		read += size
	}
	switch {
	case read == len(from):
		return written, read, nil
	case atEnd:
		return written, read, errUTF16
	}
	return written, read, transform.ErrShortSrc
}
