package turtle

import (
	"io"
	"math"
	"slices"
	"unicode/utf8"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
)

// endOfText is what peek gives past the last byte, and after a failure.
const endOfText = -1

const keepNothing = math.MaxInt64

// A scanner reads terms from a window that slides over the text, and pushes
// their canonical forms on a stack of bytes.
type scanner struct {
	source   io.Reader // nil once exhausted
	readErr  error     // why the text ended early
	sawEnd   bool      // set by a peek past the end of the text
	window   []byte
	position int   // of the next byte, in the window
	offset   int64 // of the window, in the text
	// keepFrom is the offset from which the window must retain the text, so that the parser can go back to it.
	keepFrom int64

	line int64
	// lineStart is the offset of the line, plus one for each UTF-8 continuation byte
	// consumed on it. So the distance from lineStart counts characters.
	lineStart int64
	// lineEnding is the latest line break outside a string.
	lineEnding string

	terms   []byte
	scratch []byte

	budget rdf.Budget
	// bypassed is the size of the text before the window that never went through it.
	bypassed int64

	document rdf.Document
	// base is document.Base, split when it is first needed.
	base      rdf.Base
	anonymous int64
	// userTerm is set for a term that a user typed. Its blank node labels are final, and get no scope.
	userTerm  bool
	namespace func(prefix []byte) (string, error)
	// inQuery is set for a term of SPARQL, where a single '^' after a literal starts a path.
	inQuery bool
	// lineBased allows only the terms of N-Triples, and does not treat a line break as white space.
	lineBased bool
	// sawTurtle is set by syntax that rules out N-Quads.
	sawTurtle bool
}

// A span locates a term on the stack, which may move as it grows.
type span struct{ start, end int }

func (s span) size() int { return s.end - s.start }

func newScanner(document rdf.Document, window int) scanner {
	return scanner{
		source:   document.Text,
		window:   make([]byte, 0, window),
		line:     1,
		document: document,
		keepFrom: keepNothing,
	}
}

func (s *scanner) text(term span) []byte { return s.terms[term.start:term.end] }

// since returns the term that has been pushed since the stack had the given height.
func (s *scanner) since(start int) span { return span{start, len(s.terms)} }

func (s *scanner) push(term string) span {
	start := len(s.terms)
	s.terms = append(s.terms, term...)
	return s.since(start)
}

// peek returns the byte that lies the given distance after the next one.
func (s *scanner) peek(ahead int) int {
	if i := s.position + ahead; i < len(s.window) {
		return int(s.window[i])
	}
	return s.refill(ahead)
}

// refill is the slow path of peek. It drops the consumed text from the window and reads more.
func (s *scanner) refill(ahead int) int {
	if s.source == nil {
		s.sawEnd = true
		return endOfText
	}
	if passed := int(min(int64(s.position), s.keepFrom-s.offset)); passed > 0 {
		s.offset += int64(passed)
		s.window = s.window[:copy(s.window, s.window[passed:])]
		s.position -= passed
	}
	ahead += s.position
	for ahead >= len(s.window) {
		if s.source == nil {
			return endOfText
		}
		if err := s.checkSize(max(0, ahead-len(s.terms))); err != nil {
			s.source, s.readErr = nil, err
			return endOfText
		}
		s.window = slices.Grow(s.window, 1)
		n, err := s.source.Read(s.window[len(s.window):cap(s.window)])
		s.window = s.window[:len(s.window)+n]
		if err != nil {
			s.source = nil
			if err != io.EOF {
				s.readErr = err
			}
		}
	}
	return int(s.window[ahead])
}

func (s *scanner) checkSize(more int) error {
	if len(s.terms)+more > rdf.MaxStatementBytes {
		return s.fatalf("the statement is longer than the limit of %d MiB; is a closing quote missing?", rdf.MaxStatementBytes>>20)
	}
	return nil
}

// spend returns an error, unless the budget covers the bytes.
func (s *scanner) spend(at rdf.Position, bytes int, on rdf.Expense) error {
	s.budget.Read = s.consumed()
	if s.budget.Spend(bytes, on) {
		return nil
	}
	return s.newError(at, rdf.Refuse, "%s", s.budget.Problem())
}

// consumed returns the size of the text before the next byte.
func (s *scanner) consumed() int64 { return s.bypassed + s.offset + int64(s.position) }

// lookingAt reports whether the text goes on with these bytes.
func (s *scanner) lookingAt(token string) bool {
	for i := range len(token) {
		if s.peek(i) != int(token[i]) {
			return false
		}
	}
	return true
}

// peekRune decodes a character. Its size is 0 at the end, or if it is not UTF-8.
func (s *scanner) peekRune(ahead int) (character rune, size int) {
	if s.peek(ahead) == endOfText {
		return endOfText, 0
	}
	s.peek(ahead + utf8.UTFMax - 1)
	character, size = utf8.DecodeRune(s.window[s.position+ahead:])
	if character == utf8.RuneError && size == 1 {
		return endOfText, 0
	}
	return character, size
}

// nextRune is peekRune(0), with a fast path for ASCII.
func (s *scanner) nextRune() rune {
	if s.position < len(s.window) && s.window[s.position] < utf8.RuneSelf {
		return rune(s.window[s.position])
	}
	character, _ := s.peekRune(0)
	return character
}

// skipRune consumes a character that has been peeked at.
func (s *scanner) skipRune(size int) {
	s.position += size
	s.lineStart += int64(size - 1)
}

// take pushes bytes that have been peeked at. It counts each as a character.
func (s *scanner) take(count int) {
	s.terms = append(s.terms, s.window[s.position:s.position+count]...)
	s.position += count
}

// takeWhile pushes the bytes of a class, and returns the first byte outside it.
func (s *scanner) takeWhile(class byteClass) int {
	for {
		rest := s.window[s.position:]
		for i, c := range rest {
			if classes[c]&class == 0 {
				s.take(i)
				return int(c)
			}
		}
		s.take(len(rest))
		if s.refill(0) == endOfText {
			return endOfText
		}
	}
}

// skipSpace consumes white space and comments, and returns the next byte.
func (s *scanner) skipSpace() int {
	for {
		// This is peek(0), which is too large for the compiler to inline.
		var next int
		if s.position < len(s.window) {
			next = int(s.window[s.position])
		} else {
			next = s.refill(0)
		}
		switch next {
		case ' ', '\t':
			s.position++
		case '\n', '\r':
			if s.lineBased {
				return next
			}
			s.lineEnding = s.skipLineBreak()
		case '#':
			s.skipLine()
		default:
			return next
		}
	}
}

// skipLine consumes everything before the next line break.
func (s *scanner) skipLine() {
	for next := s.peek(0); !endsLine(next); next = s.peek(0) {
		s.skipByte(next)
	}
}

// skipByte consumes a byte that has been peeked at, and is not a line break.
func (s *scanner) skipByte(next int) {
	s.position++
	if !utf8.RuneStart(byte(next)) {
		s.lineStart++
	}
}

// skipLineBreak consumes LF, CR LF or CR, and returns which it was.
func (s *scanner) skipLineBreak() string {
	lineBreak := "\r"
	if s.peek(0) == '\n' {
		lineBreak = "\n"
	} else if s.peek(1) == '\n' {
		lineBreak = "\r\n"
	}
	return s.consumeLineBreak(lineBreak)
}

// consumeLineBreak consumes the line break that is known to come next, and returns it.
func (s *scanner) consumeLineBreak(lineBreak string) string {
	s.position += len(lineBreak)
	s.line++
	s.lineStart = s.offset + int64(s.position)
	return lineBreak
}

func (s *scanner) here() rdf.Position {
	return rdf.Position{Line: s.line, Column: s.offset + int64(s.position) - s.lineStart + 1}
}
