package terminal

import (
	"encoding/json"
	"math/rand/v2"
	"strings"
	"testing"
	"unicode"
)

func TestEscape(t *testing.T) {
	for text, want := range map[string]string{
		"a\x1b[2Jb\x07\x00\x7f":          `a\u001B[2Jb\u0007\u0000\u007F`,
		"\u009b31m\u0085":                `\u009B31m\u0085`,
		"a\u202egnp.exe\u2066":           `a\u202Egnp.exe\u2066`,
		"caf\xe9 \x9b \xe2\x80":          `caf\xE9 \x9B \xE2\x80`,
		"over\rwritten\r\r\n\b":          "over\\u000Dwritten\\u000D\r\n\\u0008",
		"a\tb\r\n\\u001B \ufffd\n":       "a\tb\r\n\\u001B \ufffd\n",
		"é 日本 שלום می\u200cروم 👩\u200d🔬": "é 日本 שלום می\u200cروم 👩\u200d🔬",
	} {
		if got := Escape(text); got != want {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
}

func TestEveryControlIsEscapedAsJSONReadsIt(t *testing.T) {
	for c := range unicode.MaxRune {
		if !unicode.In(c, unicode.Cc, unicode.Bidi_Control, unicode.Zl, unicode.Zp) || c == '\t' || c == '\n' {
			continue
		}
		var back string
		escaped := Escape(string(c))
		err := json.Unmarshal([]byte(`"`+escaped+`"`), &back)
		if strings.ContainsRune(escaped, c) || back != string(c) || err != nil {
			t.Errorf("%U: got %q, %v", c, escaped, err)
		}
	}
}

func TestWriterGivesTheSameHoweverTheTextIsCut(t *testing.T) {
	pieces := []string{"a", "\r", "\n", "\x1b", "é", "\u009b", "\u202e", "𝄞", "\xe2", "\x80", "\xae", "\xf0\x9d"}
	random := rand.New(rand.NewPCG(1, 1))
	for range 2000 {
		var text, screen strings.Builder
		for range 12 {
			text.WriteString(pieces[random.IntN(len(pieces))])
		}
		text.WriteByte('\n')
		writer := NewWriter(&screen)
		for rest := []byte(text.String()); len(rest) > 0; {
			size := min(len(rest), random.IntN(5))
			written, err := writer.Write(rest[:size])
			if written != size || err != nil {
				t.Fatalf("wrote %d of %d bytes: %v", written, size, err)
			}
			rest = rest[size:]
		}
		if want := Escape(text.String()); screen.String() != want {
			t.Fatalf("%q: got %q, want %q", text.String(), screen.String(), want)
		}
	}
}
