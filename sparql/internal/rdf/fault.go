package rdf

import (
	"errors"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

const (
	// MaxStatementBytes bounds the terms of a statement together with those of
	// the statements that it is nested in.
	MaxStatementBytes = 256 << 20
	// MaxNesting bounds the recursion over brackets and elements.
	MaxNesting = 100_000

	// placesKept is how many faults a Tally describes.
	placesKept = 5
)

// A Place is a line and a column. Both count from 1, and columns count characters.
type Place struct{ Line, Column int64 }

func (p Place) String() string { return fmt.Sprintf("line %d, column %d", p.Line, p.Column) }

// Pass moves the place over a text whose lines end in LF.
func (p *Place) Pass(text []byte) {
	for _, c := range text {
		if c == '\n' {
			p.Line, p.Column = p.Line+1, 1
		} else if utf8.RuneStart(c) {
			p.Column++
		}
	}
}

// A Remedy is what lenient reading does about a fault.
type Remedy int

// The remedies.
const (
	Refuse Remedy = iota
	Skip
	Accept
)

// A SyntaxError is a fault in a document.
type SyntaxError struct {
	Place
	Cause  string
	Remedy Remedy
}

// Faultf makes the error for a fault at this place.
func (p Place) Faultf(remedy Remedy, format string, arguments ...any) *SyntaxError {
	return &SyntaxError{Place: p, Cause: fmt.Sprintf(format, arguments...), Remedy: remedy}
}

func (e *SyntaxError) Error() string {
	return e.String() + ": " + e.Cause
}

// Final takes away the remedy of an error, for a place where nothing can be skipped.
func Final(err error) error {
	if fault, ok := errors.AsType[*SyntaxError](err); ok {
		fault.Remedy = Refuse
	}
	return err
}

// A Report lists what a decoder got past without failing. It is plain data:
// reports on the parts of a text add up, once their lines are shifted.
type Report struct {
	// Accepted counts ill-formed terms that were kept.
	Accepted Tally
	// Skipped counts statements that could not be read.
	Skipped Tally
	// Ignored counts what the syntax itself says to drop, lenient or not.
	Ignored Tally
}

// Append adds the report on a later part of the text, which has so many lines before it.
func (r *Report) Append(part *Report, linesBefore int64) {
	for own, theirs := range map[*Tally]Tally{&r.Accepted: part.Accepted, &r.Skipped: part.Skipped, &r.Ignored: part.Ignored} {
		for _, fault := range theirs.First {
			fault.Line += linesBefore
			own.Add(fault)
		}
		own.Count += theirs.Count - int64(len(theirs.First))
	}
}

// A Tally counts faults and keeps the first few.
type Tally struct {
	Count int64
	First []*SyntaxError
}

// Add counts one fault.
func (t *Tally) Add(fault *SyntaxError) {
	if t.Count++; len(t.First) < placesKept {
		t.First = append(t.First, fault)
	}
}

// Forgive reports the error and returns nil, if the document is read leniently
// and the error has a remedy. The caller then applies that remedy.
func (d *Document) Forgive(err error) error {
	fault, ok := errors.AsType[*SyntaxError](err)
	switch {
	case !ok || !d.Lenient || fault.Remedy == Refuse:
		return err
	case fault.Remedy == Accept:
		d.Report.Accepted.Add(fault)
	default:
		d.Report.Skipped.Add(fault)
	}
	return nil
}

// NotUTF8 is the cause to give for a byte that starts no character.
func NotUTF8(c byte) string {
	return fmt.Sprintf("byte 0x%02X is not UTF-8; if the text is Latin-1 or Windows-1252, convert it with iconv -f WINDOWS-1252 -t UTF-8", c)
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

// Shorten keeps a message readable when it quotes the input.
func Shorten[Text string | []byte](text Text) string {
	const most = 80
	if len(text) <= most {
		return string(text)
	}
	return strings.ToValidUTF8(string(text[:most]), "") + "..."
}
