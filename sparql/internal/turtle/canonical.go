package turtle

import (
	"strings"
	"unicode/utf8"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
)

// IsCanonical reports, without allocating, whether the text is a term just as
// a decoder would give it.
func IsCanonical(text string) bool {
	if label, found := strings.CutPrefix(text, "_:"); found {
		return isLabel(label)
	}
	if rest, found := strings.CutPrefix(text, `"`); found {
		return isCanonicalLiteral(rest)
	}
	return isCanonicalIRI(text)
}

// IsPrefix reports whether the name, without its colon, can be a prefix.
func IsPrefix(name string) bool {
	first, _ := utf8.DecodeRuneInString(name)
	return name == "" || startsPrefix(first) && isLabel(name)
}

func isLabel(label string) bool {
	for i, c := range label {
		if i == 0 && !startsLabel(c) || c != '.' && !continuesName(c) {
			return false
		}
	}
	return label != "" && !strings.HasSuffix(label, ".") && utf8.ValidString(label)
}

func isCanonicalIRI(text string) bool {
	last := len(text) - 1
	return last > 0 && text[0] == '<' && text[last] == '>' && rdf.IsCanonicalIRI(text[1:last])
}

// isCanonicalLiteral takes the text after the opening quote.
func isCanonicalLiteral(text string) bool {
	for text != "" && text[0] != '"' {
		c, size := utf8.DecodeRuneInString(text)
		if c == '\\' {
			size = canonicalEscapeSize(text)
		} else if needsNumericEscape(c) || c == utf8.RuneError && size == 1 {
			size = 0
		}
		if size == 0 {
			return false
		}
		text = text[size:]
	}
	if tag, found := strings.CutPrefix(text, `"@`); found {
		return isCanonicalLanguage(tag)
	}
	if datatype, found := strings.CutPrefix(text, `"^^`); found {
		return text[1:] != stringType && isCanonicalIRI(datatype)
	}
	return text == `"`
}

// canonicalEscapeSize is 0 unless canonical form would use the same escape.
func canonicalEscapeSize(text string) int {
	if len(text) >= 2 && text[1] != '\'' && strings.IndexByte(escapeLetters, text[1]) >= 0 {
		return 2
	}
	if len(text) < 6 || text[1] != 'u' {
		return 0
	}
	var c rune
	for i := 2; i < 6; i++ {
		digit := strings.IndexByte(hexDigits, text[i])
		if digit < 0 {
			return 0
		}
		c = c<<4 | rune(digit)
	}
	if !needsNumericEscape(c) || strings.ContainsRune(escaped, c) {
		return 0
	}
	return 6
}

func isCanonicalLanguage(tag string) bool {
	allowed := "abcdefghijklmnopqrstuvwxyz"
	for part := range strings.SplitSeq(tag, "-") {
		if part == "" || strings.Trim(part, allowed) != "" {
			return false
		}
		allowed = "abcdefghijklmnopqrstuvwxyz0123456789"
	}
	return true
}

// needsNumericEscape reports whether a canonical string never holds c as it is.
func needsNumericEscape(c rune) bool {
	return c < ' ' || c == 0x7F || c == 0xFFFE || c == 0xFFFF
}
