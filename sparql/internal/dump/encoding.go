package dump

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/transform"
)

// asUTF8 drops a byte-order mark and converts UTF-16. Without a mark, UTF-16 is recognised
// by the zero byte in its first character, which in RDF is ASCII. Any other XML is converted
// from the encoding that it declares.
func asUTF8(content *bufio.Reader, head []byte) (io.Reader, error) {
	skip := func(mark string) bool {
		if !bytes.HasPrefix(head, []byte(mark)) {
			return false
		}
		_, _ = content.Discard(len(mark)) // The mark is in the buffer.
		return true
	}
	switch {
	case skip("\xEF\xBB\xBF") || len(head) < 2:
		return content, nil
	case skip("\xFF\xFE") || head[0] != 0 && head[1] == 0:
		return transform.NewReader(content, utf16Decoder{order: binary.LittleEndian}), nil
	case skip("\xFE\xFF") || head[0] == 0 && head[1] != 0:
		return transform.NewReader(content, utf16Decoder{order: binary.BigEndian}), nil
	}
	if declared := declaredEncoding().FindSubmatch(head); declared != nil {
		return fromEncoding(content, string(declared[1]))
	}
	return content, nil
}

var (
	declaredEncoding = lazily(`^\s*<\?xml\s[^>]*?encoding\s*=\s*["']([\w.:-]+)["']`)
	// A declaration that could be read as ASCII is not in UTF-16, whatever it says.
	// Programs that build XML in a string declare UTF-16, and then save UTF-8.
	readsAsUTF8 = lazily(`(?i)^(utf-?(8|16.*)|(us-)?ascii|unicode)$`)
)

func fromEncoding(content io.Reader, name string) (io.Reader, error) {
	if readsAsUTF8().MatchString(name) {
		return content, nil
	}
	encoding, err := ianaindex.IANA.Encoding(name)
	if encoding == nil || err != nil {
		if encoding, err = htmlindex.Get(name); err != nil {
			return nil, fmt.Errorf("%w XML in the unknown encoding %q; convert it to UTF-8", ErrForeign, name)
		}
	}
	return transform.NewReader(content, transform.Chain(encoding.NewDecoder(), noReplacement{encoding: name})), nil
}

// noReplacement refuses the U+FFFD that a decoder substitutes for invalid
// bytes, because that could merge two different names.
type noReplacement struct {
	transform.NopResetter
	encoding string
}

func (n noReplacement) Transform(to, from []byte, _ bool) (written, read int, err error) {
	if bytes.ContainsRune(from, utf8.RuneError) {
		return 0, 0, fmt.Errorf("the text holds bytes that are not %s, the encoding that it declares", n.encoding)
	}
	// Decoders write whole characters, and this must leave whole ones too.
	if len(to) < len(from) {
		for read = len(to); !utf8.RuneStart(from[read]); {
			read--
		}
		return copy(to, from[:read]), read, transform.ErrShortDst
	}
	return copy(to, from), len(from), nil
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
