package jsonld

import (
	"encoding/hex"
	"strings"
	"unicode/utf8"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
)

// escape rewrites a string with only the characters that net/url leaves unchanged.
//
// json-gold passes IRIs through that package, which would turn "é" into "%C3%A9",
// drop an empty fragment or segment, and mistake an IRI with a bare '%' for a relative
// one. An IRI would then name a different node than it does in the other syntaxes.
//
// Each such byte becomes '~' and two lower-case hexadecimal digits, which survive when
// a language tag is turned to lower case. "~~" is a filler that unescape removes.
func escape(text string) string {
	const digits = "0123456789abcdef"
	var escaped []byte
	done, inFragment := 0, false
	for i := range len(text) {
		c := text[i]
		if c >= utf8.RuneSelf-1 || c == '~' || c == '%' || c == '#' && inFragment || !rdf.AllowedInIRI(rune(c)) {
			escaped = append(append(escaped, text[done:i]...), '~', digits[c>>4], digits[c&15])
			done = i + 1
		}
		inFragment = inFragment || c == '#'
	}
	if done > 0 {
		text = string(append(escaped, text[done:]...))
	}
	// An absolute IRI is never resolved, so it needs no filler, and a prefix must keep its final '#'.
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

// A base such as tag:a/b gets a dummy host and root, because json-gold would otherwise drop it.
const (
	dummyHost = "//~h"
	dummyRoot = "/~r/"
)

// escapeBase prepares an IRI that has been through escape for use as a base.
func escapeBase(iri string) string {
	scheme, rest, _ := strings.Cut(iri, ":")
	switch {
	case !rdf.IsAbsolute(iri):
		return iri
	case !strings.HasPrefix(rest, "/"):
		return scheme + ":" + dummyHost + dummyRoot + fillSegments(rest, 0)
	case !strings.HasPrefix(rest, "//"):
		rest = dummyHost + rest
	}
	return scheme + ":" + fillSegments(rest, 2)
}

func unescape(text string) string {
	if !strings.Contains(text, "~") {
		return text
	}
	plain := make([]byte, 0, len(text))
	for i := 0; i < len(text); i++ {
		switch rest := text[i:]; {
		case strings.HasPrefix(rest, dummyHost+dummyRoot):
			i += len(dummyHost+dummyRoot) - 1
		case strings.HasPrefix(rest, dummyHost):
			i += len(dummyHost) - 1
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
