package xmlscan

import (
	"bytes"
	"io"
	"unicode/utf8"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
)

const (
	windowBytes = 64 << 10
	// exhausted is what peek returns at the end of the document or of an entity, so
	// that no token can begin in one and end in another.
	exhausted = -1
)

// An input is the document, with a stack of the entities that are being read.
type input struct {
	source  io.Reader // nil once exhausted
	readErr error     // why the text ended early
	window  []byte
	afterCR bool
	// rest is what has not been read of the window, or of the innermost entity.
	rest []byte
	open []openEntity

	// position is that of the first byte of uncounted, which is a suffix of the window.
	position  rdf.Position
	uncounted []byte

	// Budget has read up to position. The user of the scanner shares it.
	Budget rdf.Budget
}

func (in *input) peek(ahead int) int {
	for ahead >= len(in.rest) {
		if len(in.open) > 0 || in.source == nil {
			return exhausted
		}
		in.fill()
	}
	return int(in.rest[ahead])
}

func (in *input) fill() {
	in.here()
	kept := copy(in.window, in.rest)
	n, err := in.source.Read(in.window[kept:])
	in.rest = in.window[:kept+in.normalise(in.window[kept:kept+n])]
	in.uncounted = in.rest
	if err != nil {
		in.source = nil
		if err != io.EOF {
			in.readErr = err
		}
	}
}

// normalise turns CR LF and CR into LF in place, and returns the new length.
func (in *input) normalise(text []byte) int {
	if !in.afterCR && bytes.IndexByte(text, '\r') < 0 {
		return len(text)
	}
	size := 0
	for _, c := range text {
		second := in.afterCR && c == '\n'
		in.afterCR = c == '\r'
		if in.afterCR {
			c = '\n'
		}
		if !second {
			text[size] = c
			size++
		}
	}
	return size
}

// here returns the position of the next byte. Inside an entity, it returns the end of the reference to it.
func (in *input) here() rdf.Position {
	rest := in.rest
	if len(in.open) > 0 {
		rest = in.open[0].after
	}
	in.position.Advance(in.uncounted[:len(in.uncounted)-len(rest)])
	in.Budget.Read += int64(len(in.uncounted) - len(rest))
	in.uncounted = rest
	return in.position
}

// fail ends Next with a syntax error, or with the read error if there was one, since that is the real cause.
func (in *input) fail(format string, arguments ...any) {
	rdf.Check(in.readErr)
	rdf.Check(in.here().Errorf(rdf.Refuse, format, arguments...))
}

func (in *input) expected(what string) {
	switch character, size := in.peekRune(); {
	case size > 0:
		in.fail("expected %s, found %s", what, rdf.Describe(character))
	case len(in.rest) > 0:
		in.fail("%s, or declare its encoding in <?xml ?>", rdf.NotUTF8(in.rest[0]))
	case len(in.open) > 0:
		in.fail("expected %s, found the end of an entity", what)
	}
	in.fail("expected %s, found the end of the input; is the file truncated?", what)
}

// peekRune decodes a character. Its size is 0 at the end, or if it is not UTF-8.
func (in *input) peekRune() (character rune, size int) {
	in.peek(utf8.UTFMax - 1)
	character, size = utf8.DecodeRune(in.rest)
	if character == utf8.RuneError && size == 1 {
		size = 0
	}
	return character, size
}

// skip consumes the token, if it comes next.
func (in *input) skip(token string) bool {
	if in.peek(len(token)-1) == exhausted || string(in.rest[:len(token)]) != token {
		return false
	}
	in.rest = in.rest[len(token):]
	return true
}

// take consumes bytes that have been peeked at, and appends them.
func (in *input) take(to *[]byte, size int) {
	*to, in.rest = append(*to, in.rest[:size]...), in.rest[size:]
}

// skipSpace consumes white space, and reports whether there was any.
func (in *input) skipSpace() (found bool) {
	for c := in.peek(0); c == ' ' || c == '\n' || c == '\t' || c == '\r'; c = in.peek(0) {
		in.rest, found = in.rest[1:], true
	}
	return found
}

// accept consumes white space, and then the token if it comes next.
func (in *input) accept(token string) bool {
	in.skipSpace()
	return in.skip(token)
}

func (in *input) expect(token string) {
	if !in.accept(token) {
		in.expected("'" + token + "'")
	}
}

// A stopSet holds the bytes that end a run of plain text. It has every byte
// beyond ASCII, since those need checking, and NUL, which no text holds.
type stopSet [256]bool

func stopAt(stops string) *stopSet {
	var set stopSet
	for c := range set {
		set[c] = c == 0 || c >= utf8.RuneSelf || bytes.IndexByte([]byte(stops), byte(c)) >= 0
	}
	return &set
}

// copyUntil appends text up to an ASCII stop or the end, and returns that stop or exhausted.
func (in *input) copyUntil(to *[]byte, stops *stopSet) int {
	for {
		size := 0
		for size < len(in.rest) && !stops[in.rest[size]] {
			size++
		}
		in.take(to, size)
		in.checkSize(len(*to))
		switch stop := in.peek(0); {
		case stop >= utf8.RuneSelf || stop == 0:
			_, size = in.peekRune()
			if size == 0 || stop == 0 {
				in.expected("a character")
			}
			in.take(to, size)
		case stop == exhausted || stops[stop]:
			return stop
		}
	}
}

// copyThrough appends text up to a closing token, which it passes. The token's
// first byte must be the only ASCII stop.
func (in *input) copyThrough(to *[]byte, closing string, stops *stopSet) {
	for in.copyUntil(to, stops) != exhausted {
		if in.skip(closing) {
			return
		}
		in.take(to, 1)
	}
	in.expected("'" + closing + "'")
}

func (in *input) checkSize(size int) {
	if size > rdf.MaxStatementBytes {
		in.fail("the text or tag is longer than the limit of %d MiB", rdf.MaxStatementBytes>>20)
	}
}
