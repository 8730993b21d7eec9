package jsonld

import (
	"bufio"
	"io"
	"strings"
	"unicode/utf8"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
)

// maxNesting is the limit of encoding/json too.
const maxNesting = 10_000

const endOfText = -1

// A piece is the unchecked text of one JSON value, and where it starts.
type piece struct {
	text []byte
	at   rdf.Position
	// depth is its nesting. Parsing it counts the keys "@context", and measures the longest key.
	depth, contexts, longestKey int
}

func (p *piece) noteKey(key string) {
	p.longestKey = max(p.longestKey, len(key))
	if key == "@context" {
		p.contexts++
	}
}

// isSimple reports whether nothing in the piece itself can make its expansion costly.
func (p *piece) isSimple() bool {
	return p.contexts == 0 && p.depth <= freeDepth && p.longestKey <= freeIRIBytes
}

// checkEncoding fails at the first byte that is not UTF-8. In Shift-JIS, GBK and Big5 the byte after it
// may be a backslash or a bracket, so the syntax errors of such a text would only mislead.
func (p *piece) checkEncoding(remedy rdf.Remedy) {
	if utf8.Valid(p.text) {
		return
	}
	at, offset := p.at, rdf.FirstInvalid(p.text)
	at.Advance(p.text[:offset])
	rdf.Check(at.Errorf(remedy, "%s", rdf.NotUTF8(p.text[offset])))
}

// A splitter cuts the outer levels of a JSON text into pieces.
type splitter struct {
	source  *bufio.Reader
	ended   bool
	failure error // why the text ended early
	at      rdf.Position
	afterCR bool
	scratch []byte
	// budget has read the pieces.
	budget rdf.Budget
}

func newSplitter(text io.Reader) *splitter {
	return &splitter{source: bufio.NewReaderSize(text, 64<<10), at: rdf.Position{Line: 1, Column: 1}}
}

func (s *splitter) peek() int {
	if s.ended {
		return endOfText
	}
	next, err := s.source.Peek(1)
	if err != nil {
		s.ended = true
		if err != io.EOF {
			s.failure = err
		}
		return endOfText
	}
	return int(next[0])
}

// take consumes a byte that has been peeked at, and appends it with any line
// ending as LF. Valid JSON has those only between tokens.
func (s *splitter) take(to []byte) []byte {
	c, _ := s.source.ReadByte() // It is in the buffer.
	second := s.afterCR && c == '\n'
	s.afterCR = c == '\r'
	switch {
	case second:
		return to
	case c == '\r' || c == '\n':
		s.at.Line, s.at.Column, c = s.at.Line+1, 1, '\n'
	case utf8.RuneStart(c):
		s.at.Column++
	}
	return append(to, c)
}

// takePlain consumes and appends the buffered ASCII characters that mean nothing inside a string.
func (s *splitter) takePlain(to []byte) []byte {
	buffered, _ := s.source.Peek(s.source.Buffered()) // Neither call can fail within the buffer.
	size := 0
	for size < len(buffered) && ' ' <= buffered[size] && buffered[size] < utf8.RuneSelf && buffered[size] != '"' && buffered[size] != '\\' {
		size++
	}
	to = append(to, buffered[:size]...)
	_, _ = s.source.Discard(size)
	s.at.Column += int64(size)
	return to
}

func isSpace(c int) bool { return c == ' ' || c == '\n' || c == '\t' || c == '\r' }

// next consumes space and returns the byte after it.
func (s *splitter) next() int {
	for isSpace(s.peek()) {
		s.scratch = s.take(s.scratch[:0])
	}
	return s.peek()
}

// skip consumes the punctuation, if it comes next.
func (s *splitter) skip(punctuation int) bool {
	found := s.next() == punctuation
	if found {
		s.scratch = s.take(s.scratch[:0])
	}
	return found
}

func (s *splitter) expected(what string) {
	if s.peek() != endOfText {
		first := byte(s.peek())
		character, size, _ := s.source.ReadRune() // A failure leaves at least the byte just seen.
		if character == utf8.RuneError && size == 1 {
			rdf.Check(s.at.Errorf(rdf.Refuse, "%s", rdf.NotUTF8(first)))
		}
		rdf.Check(s.at.Errorf(rdf.Refuse, "expected %s, found %s%s", what, rdf.Describe(character), likelySlip(first)))
	}
	rdf.Check(s.failure)
	rdf.Check(s.at.Errorf(rdf.Refuse, "expected %s, found the end of the input; is the file truncated?", what))
}

const commaAtEnd = "; JSON allows no comma after the last item"

// likelySlip explains an unexpected byte, if it starts something that people often write in JSON.
func likelySlip(c byte) string {
	switch c {
	case '/', '#':
		return "; JSON has no comments"
	case '`':
		return "; remove the Markdown fence around the JSON"
	case '\'':
		return "; JSON has only double quotes"
	case 'N', 'I':
		return "; JSON has no NaN, Infinity or None"
	}
	return ""
}

// expectedAfter is expected, unless the text before has a fault in its encoding that may be the cause.
func (s *splitter) expectedAfter(before piece, what string) {
	// The input may have ended inside a character.
	for i := max(0, len(before.text)-utf8.UTFMax+1); s.ended && i < len(before.text); i++ {
		if utf8.RuneStart(before.text[i]) && !utf8.FullRune(before.text[i:]) {
			before.text = before.text[:i]
		}
	}
	before.checkEncoding(rdf.Refuse)
	s.expected(what)
}

func (s *splitter) end() {
	if s.next() != endOfText || s.failure != nil {
		s.expected("nothing after the JSON document")
	}
}

// sequence calls read for each member of an array or object that has been opened.
func (s *splitter) sequence(closing int, read func()) {
	for first := true; !s.skip(closing); first = false {
		if !first && !s.skip(',') {
			s.expected("',' or '" + string(rune(closing)) + "'")
		}
		if s.next() == closing {
			rdf.Check(s.at.Errorf(rdf.Refuse, "found '%c'%s", closing, commaAtEnd))
		}
		read()
	}
}

// piece returns the text of the next value, using only brackets and quotes to find its end.
func (s *splitter) piece(maxBytes int) piece {
	s.next()
	start, text := s.at, s.scratch[:0]
	depth, deepest, inString, escaped := 0, 0, false, false
	for {
		c := s.peek()
		if depth == 0 && !inString && (s.ended && s.failure == nil || isSpace(c) || strings.IndexByte(",:]}", byte(c)) >= 0) {
			break
		}
		switch {
		case c == endOfText:
			s.expectedAfter(piece{text: text, at: start}, "the end of the value that starts at "+start.String())
		case len(text) >= maxBytes:
			rdf.Check(start.Errorf(rdf.Refuse, "the value is longer than the limit of %d MiB; only a top-level array or \"@graph\" may be",
				rdf.MaxStatementBytes>>20))
		case inString && c < ' ':
			s.expectedAfter(piece{text: text, at: start}, `'"' to close the string`)
		case inString:
			inString, escaped = escaped || c != '"', !escaped && c == '\\'
		case c == '"':
			inString = true
		case c == '[' || c == '{':
			depth++
			deepest = max(deepest, depth)
			if depth > maxNesting {
				rdf.Check(s.at.Errorf(rdf.Refuse, "brackets are nested deeper than the limit of %d", maxNesting))
			}
		case c == ']' || c == '}':
			depth--
		}
		text = s.take(text)
		if inString && !escaped {
			text = s.takePlain(text)
		}
	}
	s.scratch = text
	if len(text) == 0 {
		s.expected("a JSON value")
	}
	s.budget.Read += int64(len(text))
	return piece{text: append([]byte(nil), text...), at: start, depth: deepest}
}
