package rdf

import (
	"fmt"
	"strings"
	"unicode/utf8"
)

// After a backslash, each of EscapeLetters stands for the character at the same
// index in Escaped. Canonical form uses all but the last.
const (
	EscapeLetters = `btnfr"\'`
	Escaped       = "\b\t\n\f\r\"\\'"
)

// AppendCharacter appends one character of a string in its canonical spelling.
func AppendCharacter(to []byte, c rune) []byte {
	if c < utf8.RuneSelf && c != '\'' {
		if i := strings.IndexByte(Escaped, byte(c)); i >= 0 {
			return append(to, '\\', EscapeLetters[i])
		}
	}
	if c < ' ' || c == 0x7F || c == 0xFFFE || c == 0xFFFF {
		return appendNumericEscape(to, c)
	}
	return utf8.AppendRune(to, c)
}

func appendNumericEscape(to []byte, c rune) []byte {
	const digits = "0123456789ABCDEF"
	return append(to, '\\', 'u', digits[c>>12], digits[c>>8&15], digits[c>>4&15], digits[c&15])
}

// InLanguage reports whether the byte may occur in a language tag, even in an ill-formed one.
func InLanguage(c byte) bool { return IsLetter(c) || IsDigit(c) || c == '-' || c == '_' }

// LanguageProblem says why a language tag, with its direction if it has one, is
// ill-formed, or returns "". It checks the shape, not the registry.
func LanguageProblem[Text string | []byte](tag Text) string {
	const longestSubtag = 8
	start := 0
	for i := 0; i <= len(tag); i++ {
		if i < len(tag) && (IsLetter(tag[i]) || start > 0 && IsDigit(tag[i])) {
			continue
		}
		if i == start || i-start > longestSubtag || i < len(tag) && tag[i] != '-' {
			return fmt.Sprintf("%q is not a language tag such as en or en-GB", Shorten(tag))
		}
		start = i + 1
		if start < len(tag) && tag[start] == '-' {
			if direction := string(tag[start+1:]); direction != "ltr" && direction != "rtl" {
				return fmt.Sprintf("the direction in %q must be ltr or rtl", Shorten(tag))
			}
			break
		}
	}
	return ""
}

// DatatypeProblem says why a literal cannot be written with this datatype, given
// as a term, or returns "".
func DatatypeProblem(datatype []byte) string {
	switch string(datatype) {
	case "<" + Namespace + "langString>", "<" + Namespace + "dirLangString>":
		return "a literal of this datatype is written with a language tag instead"
	}
	return ""
}
