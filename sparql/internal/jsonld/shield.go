package jsonld

import (
	"encoding/hex"
	"strings"
	"unicode/utf8"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
)

// shield spells a string with only the characters that net/url leaves alone.
//
// json-gold passes IRIs through that package, which would turn "é" into "%C3%A9",
// drop an empty fragment or segment and take an IRI with a bare '%' for a relative
// one. The same IRI would then be another node than in any other syntax.
//
// A byte at risk becomes '~' and two small hexadecimal digits, which survive the
// lowering of language tags. "~~" stands for nothing.
func shield(text string) string {
	const digits = "0123456789abcdef"
	var shielded []byte
	done, inFragment := 0, false
	for i := range len(text) {
		c := text[i]
		if c >= utf8.RuneSelf-1 || c == '~' || c == '%' || c == '#' && inFragment || !rdf.AllowedInIRI(rune(c)) {
			shielded = append(append(shielded, text[done:i]...), '~', digits[c>>4], digits[c&15])
			done = i + 1
		}
		inFragment = inFragment || c == '#'
	}
	if done > 0 {
		text = string(append(shielded, text[done:]...))
	}
	// An absolute IRI is never resolved, and must end in '#' to serve as a prefix.
	if text == "" || rdf.IsAbsolute(text) {
		return text
	}
	if strings.HasSuffix(text, "#") {
		text += "~~"
	}
	return fillSegments(text, 1)
}

// fillSegments keeps the empty segments after an offset from being dropped.
func fillSegments(text string, offset int) string {
	if !strings.Contains(text[offset:], "//") {
		return text
	}
	// The second pass is for three slashes, as the first takes them in pairs.
	return text[:offset] + strings.ReplaceAll(strings.ReplaceAll(text[offset:], "//", "/~~/"), "//", "/~~/")
}

// A base such as tag:a/b is lent a host and a root, or json-gold would forget it.
const (
	lentHost = "//~h"
	lentRoot = "/~r/"
)

// shieldBase does what more a shielded IRI needs to be a base.
func shieldBase(iri string) string {
	scheme, rest, _ := strings.Cut(iri, ":")
	switch {
	case !rdf.IsAbsolute(iri):
		return iri
	case !strings.HasPrefix(rest, "/"):
		return scheme + ":" + lentHost + lentRoot + fillSegments(rest, 0)
	case !strings.HasPrefix(rest, "//"):
		rest = lentHost + rest
	}
	return scheme + ":" + fillSegments(rest, 2)
}

func unshield(text string) string {
	if !strings.Contains(text, "~") {
		return text
	}
	plain := make([]byte, 0, len(text))
	for i := 0; i < len(text); i++ {
		switch rest := text[i:]; {
		case strings.HasPrefix(rest, lentHost+lentRoot):
			i += len(lentHost+lentRoot) - 1
		case strings.HasPrefix(rest, lentHost):
			i += len(lentHost) - 1
		case strings.HasPrefix(rest, "~~"):
			i++
		case rest[0] == '~' && len(rest) >= 3 && rdf.IsHex(rest[1]) && rdf.IsHex(rest[2]):
			plain, _ = hex.AppendDecode(plain, []byte(rest[1:3])) // Both are digits.
			i += 2
		default:
			plain = append(plain, rest[0])
		}
	}
	return string(plain)
}
