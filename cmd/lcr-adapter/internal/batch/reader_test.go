package batch

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"errors"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf16"
)

const clean = "a\tcafé 𝄞\tp*\nc\td\t(p|q)+\ttrue\tmore\n"

func readAll(input io.Reader) (questions []Question, line int, err error) {
	reader := NewReader(input)
	for {
		question, err := reader.Next()
		if errors.Is(err, io.EOF) {
			return questions, 0, nil
		}
		if err != nil {
			return questions, reader.Line(), err
		}
		questions = append(questions, question)
	}
}

func inUTF16(order binary.AppendByteOrder, text string) string {
	var encoded []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		encoded = order.AppendUint16(encoded, unit)
	}
	return string(encoded)
}

func gzipped(t *testing.T, text string) string {
	var packed bytes.Buffer
	writer, _ := gzip.NewWriterLevel(&packed, gzip.NoCompression)
	if _, err := io.WriteString(writer, text); errors.Join(err, writer.Close()) != nil {
		t.Fatal("cannot compress")
	}
	return packed.String()
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	want := []Question{{"a", "café 𝄞", "p*", ""}, {"c", "d", "(p|q)+", "true\tmore"}}
	windows := "\ufeff" + strings.ReplaceAll(clean, "\n", "\r\n")
	for name, content := range map[string]string{
		"clean":            clean,
		"no last line end": strings.TrimSpace(clean),
		"mark and CRLF":    windows,
		"CR":               strings.ReplaceAll(clean, "\n", "\r"),
		"blank lines":      "\n" + strings.ReplaceAll(clean, "\n", "\n\n \t\t\n"),
		"header":           "From\tTo\tPath\tExpected\n" + clean,
		"joined files":     strings.ReplaceAll(windows, "\nc", "\n\ufeffc"),
		"UTF-16LE":         inUTF16(binary.LittleEndian, windows),
		"UTF-16BE":         inUTF16(binary.BigEndian, windows),
		"unmarked UTF-16":  inUTF16(binary.LittleEndian, clean),
		"gzip members":     gzipped(t, clean[:5]) + gzipped(t, clean[5:]),
		"gzipped UTF-16":   gzipped(t, inUTF16(binary.LittleEndian, windows)),
	} {
		for _, input := range []io.Reader{strings.NewReader(content), iotest.OneByteReader(strings.NewReader(content))} {
			if got, _, err := readAll(input); err != nil || !slices.Equal(got, want) {
				t.Errorf("%s: got %q, %v", name, got, err)
			}
		}
	}
}

func TestSpreadsheetQuotesAreUndoneAndLiteralsKept(t *testing.T) {
	for line, want := range map[string]Question{
		`"a" "b" "p*"`:        {From: "a", To: "b", Path: "p*"},
		`a """text""@en" p*`:  {From: "a", To: `"text"@en`, Path: "p*"},
		`"text" "text"@en p*`: {From: `"text"`, To: `"text"@en`, Path: "p*"},
		`"" """text"""@en p*`: {From: `""`, To: `"""text"""@en`, Path: "p*"},
	} {
		got, _, err := readAll(strings.NewReader(strings.ReplaceAll(line, " ", "\t")))
		if err != nil || !slices.Equal(got, []Question{want}) {
			t.Errorf("%s: got %q, %v", line, got, err)
		}
	}
}

func TestErrorsNameLineAndCause(t *testing.T) {
	packed := gzipped(t, "a\tb\tp\na\tb\tp*\n")
	for _, test := range []struct {
		content string
		line    int
		cause   string
	}{
		{"a\tb\tp\r\n\r\na b p\r\n", 3, "found 1 of 3 columns"},
		{"a\tb\tp\na\t\tb\tp\n", 2, "an empty column"},
		{"a\tb\tp\ncaf\xe9\tb\tp\n", 2, "not UTF-8"},
		// What is left of the second line would be a different, valid question.
		{packed[:strings.Index(packed, "p*")+1], 2, "truncated"},
	} {
		got, line, err := readAll(strings.NewReader(test.content))
		if len(got) != 1 || line != test.line || err == nil || !strings.Contains(err.Error(), test.cause) {
			t.Errorf("%q: got %q, then line %d: %v", test.content, got, line, err)
		}
	}
}

func TestEmptyFileHasNoQuestions(t *testing.T) {
	for _, content := range []string{"", "\n", "\ufeff", gzipped(t, "")} {
		if got, _, err := readAll(strings.NewReader(content)); len(got) != 0 || err != nil {
			t.Errorf("%q: got %q, %v", content, got, err)
		}
	}
}
