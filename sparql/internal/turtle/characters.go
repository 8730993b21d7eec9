package turtle

import (
	"strings"
	"unicode/utf8"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
)

// A byteClass is a set of ASCII bytes that some token copies unchanged.
type byteClass uint8

const (
	inIRI      byteClass = 1 << iota
	inPlainIRI           // inIRI without '%' and '#', whose validity depends on other bytes
	inString
	inName
	inLanguage
	letters
	digits
	canonicalEscapes // follow a backslash in a canonical string
)

var classes = func() (table [256]byteClass) {
	for c := range rune(utf8.RuneSelf) {
		if rdf.AllowedInIRI(c) {
			table[c] |= inIRI
		}
		if rdf.AllowedInIRI(c) && c != '%' && c != '#' {
			table[c] |= inPlainIRI
		}
		if rdf.InLanguage(byte(c)) {
			table[c] |= inLanguage
		}
		if c >= ' ' && c != 0x7F && c != '"' && c != '\'' && c != '\\' {
			table[c] |= inString
		}
		if rdf.ContinuesName(c) {
			table[c] |= inName
		}
		if rdf.IsLetter(c) {
			table[c] |= letters
		}
		if c != '\'' && strings.ContainsRune(rdf.EscapeLetters, c) {
			table[c] |= canonicalEscapes
		}
		if rdf.IsDigit(c) {
			table[c] |= digits
		}
	}
	return table
}()

func endsLine(c int) bool { return c == '\n' || c == '\r' || c == endOfText }

// hexValue is negative for anything but a hexadecimal digit.
func hexValue(c int) int {
	switch {
	case rdf.IsDigit(c):
		return c - '0'
	case 'a' <= c|0x20 && c|0x20 <= 'f':
		return (c | 0x20) - 'a' + 10
	}
	return -1
}
