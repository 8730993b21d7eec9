package rdf

import (
	"encoding/binary"
	"errors"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/lcr-adapter/lcr-adapter/adapter/option"
)

const (
	// MaxStatementBytes bounds the terms of a statement together with those of
	// the statements that it is nested in.
	MaxStatementBytes = 256 << 20
	// MaxNesting bounds the recursion over brackets and elements.
	MaxNesting = 100_000

	// errorsKept is how many errors a Tally keeps.
	errorsKept = 5
)

// A Position is a line and a column. Both count from 1, and columns count characters.
type Position struct{ Line, Column int64 }

func (p Position) String() string { return fmt.Sprintf("line %d, column %d", p.Line, p.Column) }

// Advance moves the position past a text whose lines end in LF.
func (p *Position) Advance(text []byte) {
	// All of an XML file passes through here, so eight bytes that are ASCII and hold no LF count at once.
	const ones, highBits = 0x0101010101010101, 0x8080808080808080
	for len(text) > 0 {
		if len(text) >= 8 {
			word := binary.LittleEndian.Uint64(text)
			if (word|((word^(ones*'\n'))-ones))&highBits == 0 {
				p.Column, text = p.Column+8, text[8:]
				continue
			}
		}
		if text[0] == '\n' {
			p.Line, p.Column = p.Line+1, 1
		} else if utf8.RuneStart(text[0]) {
			p.Column++
		}
		text = text[1:]
	}
}

// A Remedy is what lenient reading does about a syntax error.
type Remedy int

// Refuse fails the document, Skip drops the statement, and Accept keeps the ill-formed term.
const (
	Refuse Remedy = iota
	Skip
	Accept
)

// A SyntaxError is an error at a position in a document or a query.
type SyntaxError struct {
	Position
	Cause  string
	Remedy Remedy
}

// Errorf returns a syntax error at this position.
func (p Position) Errorf(remedy Remedy, format string, arguments ...any) *SyntaxError {
	return &SyntaxError{Position: p, Cause: fmt.Sprintf(format, arguments...), Remedy: remedy}
}

func (e *SyntaxError) Error() string { return e.String() + ": " + e.Cause }

// Fatal changes an error's remedy to Refuse, for a context in which nothing can be skipped.
func Fatal(err error) error {
	if syntaxErr, ok := errors.AsType[*SyntaxError](err); ok {
		syntaxErr.Remedy = Refuse
	}
	return err
}

// A Report lists the errors that a decoder tolerated. Reports on the parts of a text can be combined with Append.
type Report struct {
	// Accepted counts ill-formed terms that were kept.
	Accepted Tally
	// Skipped counts statements that could not be read.
	Skipped Tally
	// Ignored counts what the syntax itself says to drop, whether or not reading is lenient.
	Ignored Tally
}

// Append adds the report on a later part of the text, which starts after linesBefore lines.
func (r *Report) Append(part *Report, linesBefore int64) {
	for own, theirs := range map[*Tally]Tally{&r.Accepted: part.Accepted, &r.Skipped: part.Skipped, &r.Ignored: part.Ignored} {
		for _, syntaxErr := range theirs.First {
			syntaxErr.Line += linesBefore
			own.Add(syntaxErr)
		}
		own.Count += theirs.Count - int64(len(theirs.First))
	}
}

// A Tally counts errors and keeps the first few.
type Tally struct {
	Count int64
	First []*SyntaxError
}

// Add counts one error.
func (t *Tally) Add(syntaxErr *SyntaxError) {
	t.Count++
	if len(t.First) < errorsKept {
		t.First = append(t.First, syntaxErr)
	}
}

// Tolerate records the error in the report and returns nil, if reading is lenient and the
// error's remedy is not Refuse. The caller then applies the remedy. A nil error stays nil.
func (d *Document) Tolerate(err error) error {
	syntaxErr, ok := errors.AsType[*SyntaxError](err)
	switch {
	case !ok || !d.Lenient || syntaxErr.Remedy == Refuse:
		return err
	case syntaxErr.Remedy == Accept:
		d.Report.Accepted.Add(syntaxErr)
	default:
		d.Report.Skipped.Add(syntaxErr)
	}
	return nil
}

// BaseHint ends the message for a relative IRI without a base.
func BaseHint() string { return " or give " + option.Name("Files.Base") }

// NotUTF8 returns the message for a byte that starts no UTF-8 character.
func NotUTF8(c byte) string {
	return fmt.Sprintf("byte 0x%02X is not UTF-8; if the text is Latin-1, Shift-JIS or in another legacy encoding, "+
		"convert it with iconv -t UTF-8 and -f WINDOWS-1252, CP932, GB18030 or the like", c)
}

// FirstInvalid returns the offset of the first byte that starts no UTF-8 character, or the length of the text.
func FirstInvalid(text []byte) (offset int) {
	for offset < len(text) {
		c, size := utf8.DecodeRune(text[offset:])
		if c == utf8.RuneError && size == 1 {
			break
		}
		offset += size
	}
	return offset
}

// Describe names a character for a message.
func Describe(character rune) string {
	switch {
	case character == ' ':
		return "a space"
	case character == '\'':
		return `"'"`
	case character == 0x1B:
		return "a terminal escape code (U+001B)"
	case unicode.IsPrint(character):
		return "'" + string(character) + "'"
	}
	return fmt.Sprintf("%U", character)
}

// Shorten cuts a piece of the input to a length that a message can quote.
func Shorten[Text string | []byte](text Text) string {
	const most = 80
	if len(text) <= most {
		return string(text)
	}
	return strings.ToValidUTF8(string(text[:most]), "") + "..."
}
