package rdf

import (
	"strings"
	"unicode/utf8"
)

func isLetter(c rune) bool { return 'a' <= c|0x20 && c|0x20 <= 'z' }

func isDigit(c rune) bool { return '0' <= c && c <= '9' }

// IsHex reports whether the byte is a hexadecimal digit.
func IsHex(c byte) bool { return '0' <= c && c <= '9' || 'a' <= c|0x20 && c|0x20 <= 'f' }

// StartsPrefix is PN_CHARS_BASE of Turtle, and what starts an XML name but for '_' and ':'.
func StartsPrefix(c rune) bool {
	if c < 0xC0 {
		return isLetter(c)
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

// StartsLabel is what a blank node label or a local name may start with.
func StartsLabel(c rune) bool { return StartsPrefix(c) || c == '_' || isDigit(c) }

// ContinuesName is PN_CHARS of Turtle, and what continues an XML name but for '.' and ':'.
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
