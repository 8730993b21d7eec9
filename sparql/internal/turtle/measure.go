package turtle

import (
	"bytes"
	"encoding/binary"
	"math/bits"
	"unicode/utf8"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
)

// The functions here are the fast path. Each returns the size of the term at the start of a text, if the
// term is well-formed and already canonical. Otherwise it returns 0, and the scanner reads the term.

// Eight bytes are tested at once, with each result in the top bit of its byte. A byte above
// 0x7F may corrupt the results for later bytes, but the run ends at that byte anyway.
const (
	eachByte = 0x0101010101010101
	topBits  = 0x80 * eachByte
)

func atLeast(word, c uint64) uint64 { return word + (0x80-c)*eachByte }

func differs(word, c uint64) uint64 { return atLeast(word^c*eachByte, 1) }

// skipIRIBytes returns the end of a run of bytes of the class inPlainIRI. It may stop early, but never late.
func skipIRIBytes(text []byte, end int) int {
	for ; end+8 <= len(text); end += 8 {
		word := binary.LittleEndian.Uint64(text[end : end+8])
		// With this bit set, '<' is '>' and '\' is '^'.
		paired := word | 2*eachByte
		plain := atLeast(word, '&') & differs(paired, '>') & differs(paired, '^') & differs(word, '`')
		if stops := (^plain | word | atLeast(word, '{')) & topBits; stops != 0 {
			return end + bits.TrailingZeros64(stops)/8
		}
	}
	return end
}

// skipStringBytes returns the end of a run of printable ASCII other than '"' and '\'. It may stop early, but never late.
func skipStringBytes(text []byte, end int) int {
	for ; end+8 <= len(text); end += 8 {
		word := binary.LittleEndian.Uint64(text[end : end+8])
		plain := atLeast(word, ' ') & differs(word, '"') & differs(word, '\\')
		if stops := (^plain | word | atLeast(word, 0x7F)) & topBits; stops != 0 {
			return end + bits.TrailingZeros64(stops)/8
		}
	}
	return end
}

func skipClass(text []byte, end int, class byteClass) int {
	for end < len(text) && classes[text[end]]&class != 0 {
		end++
	}
	return end
}

// measureIRI measures an absolute <IRI> with no escape.
func measureIRI(text []byte) (size, continuationBytes int) {
	if len(text) == 0 || text[0] != '<' {
		return 0, 0
	}
	inFragment := false
	for end := skipIRIBytes(text, 1); end < len(text); end = skipIRIBytes(text, end+1) {
		switch c := text[end]; {
		case c == '>':
			if iri := text[1:end]; bytes.HasPrefix(iri, []byte("http:")) || rdf.IsAbsolute(iri) {
				return end + 1, continuationBytes
			}
			return 0, 0
		case c == '#' && !inFragment:
			inFragment = true
		case c >= utf8.RuneSelf:
			_, size := utf8.DecodeRune(text[end:])
			if size == 1 {
				return 0, 0
			}
			end, continuationBytes = end+size-1, continuationBytes+size-1
		case classes[c]&inPlainIRI != 0:
		case c != '%' || end+2 >= len(text) || !rdf.IsHex(text[end+1]) || !rdf.IsHex(text[end+2]):
			return 0, 0
		}
	}
	return 0, 0
}

// measureCharacters measures the canonical characters at the start of the inside of a "string".
func measureCharacters(text []byte) (size, continuationBytes int) {
	const longest = utf8.UTFMax
	for size = skipStringBytes(text, 0); size+longest <= len(text); {
		switch c := text[size]; {
		case c >= 0xC2 && c < 0xE0 && !utf8.RuneStart(text[size+1]):
			size, continuationBytes = size+2, continuationBytes+1
		case c >= utf8.RuneSelf:
			character, width := utf8.DecodeRune(text[size:])
			if width == 1 || character == 0xFFFE || character == 0xFFFF {
				return size, continuationBytes
			}
			size, continuationBytes = size+width, continuationBytes+width-1
		case c == '\\' && classes[text[size+1]]&canonicalEscapes != 0:
			size += 2
		case classes[c]&inString != 0 || c == '\'':
			size = skipStringBytes(text, size+1)
		default:
			return size, continuationBytes
		}
	}
	return size, continuationBytes
}

// measureLiteral requires a text that starts with '"'. A language tag must be followed by white space.
func measureLiteral(text []byte) int {
	size, _ := measureCharacters(text[1:])
	rest := text[1+size:]
	if len(rest) < len(`"^^`) || rest[0] != '"' {
		return 0
	}
	size += len(`""`)
	switch {
	case rest[1] == '@':
		tag, length := rest[2:], 0
		for length < len(tag) && classes[tag[length]]&inLanguage != 0 && (tag[length] < 'A' || tag[length] > 'Z') {
			length++
		}
		if !spaceAt(tag, length) || rdf.LanguageProblem(tag[:length]) != "" {
			return 0
		}
		size += 1 + length
	case rest[1] == '^' && rest[2] == '^':
		length, _ := measureIRI(rest[3:])
		if datatype := rest[3:][:length]; length == 0 || string(datatype) == rdf.String || rdf.DatatypeProblem(datatype) != "" {
			return 0
		}
		size += 2 + length
	}
	return size
}

// measureResource measures an <IRI>, or the ASCII start of a blank node label that its scope leaves unchanged.
func (s *scanner) measureResource(text []byte) int {
	if len(text) < len("_:b") || text[0] != '_' {
		size, _ := measureIRI(text)
		return size
	}
	if s.document.Scope != 0 || text[1] != ':' || classes[text[2]]&(letters|digits) == 0 {
		return 0
	}
	return skipClass(text, len("_:b"), inName)
}
