package turtle

import (
	"unicode/utf8"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
)

// A byteClass is a set of ASCII bytes that some token copies unchanged.
type byteClass uint8

const (
	inIRI byteClass = 1 << iota
	inString
	inName
	letters
	digits
)

var classes = func() (table [256]byteClass) {
	for c := range rune(utf8.RuneSelf) {
		if rdf.AllowedInIRI(c) {
			table[c] |= inIRI
		}
		if c >= ' ' && c != 0x7F && c != '"' && c != '\'' && c != '\\' {
			table[c] |= inString
		}
		if continuesName(c) {
			table[c] |= inName
		}
		if isLetter(c) {
			table[c] |= letters
		}
		if isDigit(c) {
			table[c] |= digits
		}
	}
	return table
}()

func isLetter[C int | rune](c C) bool { return 'a' <= c|0x20 && c|0x20 <= 'z' }

func isDigit[C int | rune](c C) bool { return '0' <= c && c <= '9' }

func endsLine(c int) bool { return c == '\n' || c == '\r' || c == endOfText }

// hexValue is negative for anything but a hexadecimal digit.
func hexValue(c int) int {
	switch {
	case isDigit(c):
		return c - '0'
	case 'a' <= c|0x20 && c|0x20 <= 'f':
		return (c | 0x20) - 'a' + 10
	}
	return -1
}

// startsPrefix is PN_CHARS_BASE of the grammar.
func startsPrefix(c rune) bool {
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

// startsLabel is what a blank node label or a local name may start with.
func startsLabel(c rune) bool { return startsPrefix(c) || c == '_' || isDigit(c) }

// continuesName is PN_CHARS of the grammar.
func continuesName(c rune) bool {
	return startsLabel(c) || c == '-' || c == 0xB7 || 0x300 <= c && c <= 0x36F || c == 0x203F || c == 0x2040
}
