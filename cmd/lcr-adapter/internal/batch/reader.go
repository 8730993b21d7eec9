// Package batch reads files of questions, one "from TAB to TAB path" a line.
//
// It accepts files as editors save them: gzipped or not, in UTF-8 or UTF-16, with any
// line ends and blank lines. A header can give the columns another order, and commas or
// semicolons between them. It reads no further ahead than it must, so
// it also suits a pipe. A Reader is for one goroutine.
package batch

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode"
	"unicode/utf8"
)

// maxLineBytes is far above any real line, and stops a file that has no line ends
// from filling memory.
const maxLineBytes = 16 << 20

// A Question is one line of a file.
type Question struct {
	From, To, Path string
	// Rest is the other columns, with tabs between them. One whose title is "answer" or "expected" comes first.
	Rest string
}

// A Reader yields the questions of one file in order.
type Reader struct {
	input              io.Reader
	text               *bufio.Reader
	layout             *layout
	buffer             []byte
	line               int
	afterCR            bool
	started, hasHeader bool
}

// NewReader reads nothing until the first call of Next.
func NewReader(input io.Reader) *Reader { return &Reader{input: input, layout: defaultLayout()} }

// Line returns the number of the line that Next last returned or failed on.
func (r *Reader) Line() int { return r.line }

// Next returns the next question, or io.EOF after the last.
func (r *Reader) Next() (Question, error) {
	for {
		line, err := r.readLine()
		if err != nil {
			return Question{}, err
		}
		// Concatenated files may each start with a byte-order mark and a header.
		text := strings.TrimPrefix(string(line), "\ufeff")
		if isBlank(text) {
			continue
		}
		first := !r.started
		r.started = true
		if first || r.hasHeader && hasPathTitle(text) {
			header, err := readHeader(text, first)
			if err != nil {
				return Question{}, err
			}
			if header != nil {
				r.layout, r.hasHeader = header, true
				continue
			}
		}
		question, err := r.layout.parse(text)
		if err != nil && first && !errors.Is(err, errNotText) {
			err = fmt.Errorf("%w; the file must start with a question or a header", err)
		}
		return question, err
	}
}

// isBlank is also true for a spreadsheet's empty row.
func isBlank(line string) bool {
	return !strings.ContainsFunc(line, func(c rune) bool { return !unicode.IsSpace(c) && c != ',' && c != ';' })
}

var errNotText = errors.New("not UTF-8 text: save the file as UTF-8 or UTF-16")

func isText(text string) bool { return utf8.ValidString(text) && !strings.Contains(text, "\x00") }

// unquote undoes a spreadsheet's quoting where it cannot be taken for an RDF
// literal: no path starts with a quote, and a quoted literal starts with three.
func (q *Question) unquote() {
	allQuoted := strings.HasPrefix(q.Path, `"`)
	for _, field := range []*string{&q.From, &q.To, &q.Path} {
		if !allQuoted && !strings.HasPrefix(*field, `"""`) {
			continue
		}
		inner, opens := strings.CutPrefix(*field, `"`)
		inner, closes := strings.CutSuffix(inner, `"`)
		if opens && closes && !strings.Contains(strings.ReplaceAll(inner, `""`, ""), `"`) {
			*field = strings.ReplaceAll(inner, `""`, `"`)
		}
	}
}

// readLine returns a line as soon as its end is seen. Unlike bufio.Scanner it never
// returns the part before a read error, which could be mistaken for a different question.
func (r *Reader) readLine() (line []byte, err error) {
	r.line++
	if r.text == nil {
		if r.text, err = decode(r.input); err != nil {
			return nil, err
		}
	}
	r.buffer = r.buffer[:0]
	for len(r.buffer) <= maxLineBytes {
		if _, err := r.text.Peek(1); err != nil {
			if errors.Is(err, io.EOF) && len(r.buffer) > 0 {
				return r.buffer, nil
			}
			return nil, explain(err)
		}
		// Peek and Discard cannot fail within what is buffered.
		available, _ := r.text.Peek(r.text.Buffered())
		if r.afterCR {
			r.afterCR = false
			if available[0] == '\n' {
				_, _ = r.text.Discard(1)
				continue
			}
		}
		if end := bytes.IndexAny(available, "\r\n"); end >= 0 {
			r.afterCR = available[end] == '\r'
			r.buffer = append(r.buffer, available[:end]...)
			_, _ = r.text.Discard(end + 1)
			return r.buffer, nil
		}
		r.buffer = append(r.buffer, available...)
		_, _ = r.text.Discard(len(available))
	}
	return nil, fmt.Errorf("the line is longer than %d MiB: want one question a line", maxLineBytes>>20)
}
