// Package terminal keeps text from outside, such as names in the data and replies of servers,
// from controlling the terminal that shows it.
//
// It writes a control character as \u001B, which means the same character in RDF, SPARQL and JSON,
// and a byte that is not UTF-8 as \x9B. Tabs and line ends stay.
package terminal

import (
	"bytes"
	"fmt"
	"io"
	"sync"
	"unicode"
	"unicode/utf8"
)

// controls are the characters that command a terminal, reorder text or cannot be seen. It leaves out
// the joiners U+200C and U+200D, which Persian, the Indic scripts and emoji need.
var controls = &unicode.RangeTable{LatinOffset: 3, R16: []unicode.Range16{
	{Lo: 0x0000, Hi: 0x0008, Stride: 1}, // C0, up to the tab and the line feed
	{Lo: 0x000B, Hi: 0x001F, Stride: 1}, // the rest of C0
	{Lo: 0x007F, Hi: 0x009F, Stride: 1}, // delete, and C1
	{Lo: 0x061C, Hi: 0x061C, Stride: 1}, // Arabic letter mark
	{Lo: 0x200B, Hi: 0x200B, Stride: 1}, // zero-width space
	{Lo: 0x200E, Hi: 0x200F, Stride: 1}, // direction marks
	{Lo: 0x2028, Hi: 0x202E, Stride: 1}, // line and paragraph separators, embeddings and overrides
	{Lo: 0x2060, Hi: 0x206F, Stride: 1}, // invisible operators, isolates and shaping controls
	{Lo: 0xFEFF, Hi: 0xFEFF, Stride: 1}, // byte-order mark
	{Lo: 0xFFF9, Hi: 0xFFFB, Stride: 1}, // annotations
}}

// Escape returns a complete text with its control characters escaped.
func Escape(text string) string { return string(appendEscaped(nil, []byte(text))) }

func appendEscaped(to, text []byte) []byte {
	for len(text) > 0 {
		c, size := utf8.DecodeRune(text)
		switch {
		case c == utf8.RuneError && size == 1:
			to = fmt.Appendf(to, `\x%02X`, text[0])
		case unicode.Is(controls, c) && !bytes.HasPrefix(text, []byte("\r\n")):
			to = fmt.Appendf(to, `\u%04X`, c)
		default:
			to = append(to, text[:size]...)
		}
		text = text[size:]
	}
	return to
}

// A Writer escapes what is written to it. It holds back the start of a character or of a CRLF until
// the rest comes, so output that ends with a line feed is complete. It is safe for many goroutines.
type Writer struct {
	to io.Writer

	mutex         sync.Mutex
	held, escaped []byte
}

// NewWriter returns a Writer in front of a stream.
func NewWriter(to io.Writer) *Writer { return &Writer{to: to} }

// Unwrap returns the stream behind a Writer, and any other stream as it is.
func Unwrap(stream io.Writer) io.Writer {
	if w, escapes := stream.(*Writer); escapes {
		return w.to
	}
	return stream
}

func (w *Writer) Write(text []byte) (int, error) {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	all := append(w.held, text...)
	end := completeLength(all)
	w.escaped = appendEscaped(w.escaped[:0], all[:end])
	w.held = append(all[:0], all[end:]...)
	if _, err := w.to.Write(w.escaped); err != nil {
		return 0, err
	}
	return len(text), nil
}

// completeLength returns how much of a text can be escaped without knowing what follows.
func completeLength(text []byte) int {
	for i := max(0, len(text)-utf8.UTFMax+1); i < len(text); i++ {
		if !utf8.FullRune(text[i:]) {
			return i
		}
	}
	return len(bytes.TrimSuffix(text, []byte("\r")))
}
