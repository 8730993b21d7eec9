package rdf

import (
	"strings"
	"unicode/utf8"
)

// IsLetter reports whether the character is an ASCII letter.
func IsLetter[C byte | int | rune](c C) bool { return 'a' <= c|0x20 && c|0x20 <= 'z' }

// IsDigit reports whether the character is an ASCII digit.
func IsDigit[C byte | int | rune](c C) bool { return '0' <= c && c <= '9' }

// IsHex reports whether the byte is a hexadecimal digit.
func IsHex(c byte) bool { return IsDigit(c) || 'a' <= c|0x20 && c|0x20 <= 'f' }

// StartsPrefix is Turtle's PN_CHARS_BASE. An XML name starts with one of these, '_' or ':'.
func StartsPrefix(c rune) bool {
	if c < 0xC0 {
		return IsLetter(c)
	}
	return c <= 0x2FF && c != 0xD7 && c != 0xF7 ||
		0x370 <= c && c <= 0x1FFF && c != 0x37E ||
		c == 0x200C || c == 0x200D ||
		0x2070 <= c && c <= 0x218F ||
		0x2C00 <= c && c <= 0x2FEF ||
		0x3001 <= c && c <= 0xD7FF ||
		0xF900 <= c && c <= 0xFDCF ||
		0xFDF0 <= c && c <= 0xFFFD ||
		0x10000 <= c && c <= 0xEFFFF
}

// StartsLabel reports whether a blank node label or a local name may start with the character.
func StartsLabel(c rune) bool { return StartsPrefix(c) || c == '_' || IsDigit(c) }

// ContinuesName is Turtle's PN_CHARS. An XML name continues with one of these, '.' or ':'.
func ContinuesName(c rune) bool {
	return StartsLabel(c) || c == '-' || c == 0xB7 || 0x300 <= c && c <= 0x36F || c == 0x203F || c == 0x2040
}

// IsLabel reports whether N-Triples allows the text after "_:".
func IsLabel(label string) bool {
	for i, c := range label {
		if i == 0 && !StartsLabel(c) || c != '.' && !ContinuesName(c) {
			return false
		}
	}
	return label != "" && !strings.HasSuffix(label, ".") && utf8.ValidString(label)
}
