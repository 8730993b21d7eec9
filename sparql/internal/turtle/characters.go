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
	for class, has := range map[byteClass]func(c rune) bool{
		inIRI:            rdf.AllowedInIRI,
		inPlainIRI:       func(c rune) bool { return rdf.AllowedInIRI(c) && c != '%' && c != '#' },
		inString:         func(c rune) bool { return c >= ' ' && c != 0x7F && c != '"' && c != '\'' && c != '\\' },
		inName:           rdf.ContinuesName,
		inLanguage:       func(c rune) bool { return rdf.InLanguage(byte(c)) },
		letters:          rdf.IsLetter[rune],
		digits:           rdf.IsDigit[rune],
		canonicalEscapes: func(c rune) bool { return c != '\'' && strings.ContainsRune(rdf.EscapeLetters, c) },
	} {
		for c := range rune(utf8.RuneSelf) {
			if has(c) {
				table[c] |= class
			}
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
