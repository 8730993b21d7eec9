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
// drop an empty fragment and take an IRI with a bare '%' for a relative one. The
// same IRI would then be another node than in any other syntax.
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
	if strings.HasSuffix(text, "#") && !strings.Contains(text, ":") {
		return text + "~~"
	}
	return text
}

func unshield(text string) string {
	if !strings.Contains(text, "~") {
		return text
	}
	plain := make([]byte, 0, len(text))
	for i := 0; i < len(text); i++ {
		switch rest := text[i:]; {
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
