package rdf

import (
	"bytes"
	"fmt"
	"strings"
	"unicode/utf8"
)

// AllowedInIRI reports whether N-Triples lets an IRI hold the character.
func AllowedInIRI(character rune) bool {
	switch character {
	case '<', '>', '"', '{', '}', '|', '^', '`', '\\':
		return false
	}
	return character > ' '
}

// IsAbsolute reports whether an IRI, without its brackets, starts with a scheme.
func IsAbsolute[Text string | []byte](iri Text) bool {
	for i := range len(iri) {
		switch c := iri[i]; {
		case IsLetter(c):
		case i > 0 && (IsDigit(c) || c == '+' || c == '-' || c == '.'):
		default:
			return i > 0 && c == ':'
		}
	}
	return false
}

// IsCanonicalIRI reports whether the text needs only brackets to be a term.
func IsCanonicalIRI(iri string) bool {
	for _, character := range iri {
		if !AllowedInIRI(character) {
			return false
		}
	}
	return IsAbsolute(iri) && utf8.ValidString(iri)
}

// AppendIRICharacter appends one character of an IRI in its canonical spelling. A character that only
// lenient reading accepts gets a \u escape, because percent-encoding it would merge the IRI with another.
func AppendIRICharacter(to []byte, character rune) []byte {
	if AllowedInIRI(character) {
		return utf8.AppendRune(to, character)
	}
	return appendNumericEscape(to, character)
}

// CharacterProblem says why an IRI cannot hold a character that is not allowed.
func CharacterProblem(character rune) string {
	return fmt.Sprintf("an IRI cannot hold %s; write it as %%%02X", Describe(character), character)
}

var plainInIRI = func() (table [256]bool) {
	for c := range table {
		table[c] = c != '%' && c != '#' && AllowedInIRI(rune(c))
	}
	return table
}()

// IRIProblem says why an IRI is ill-formed, or returns "".
func IRIProblem[Text string | []byte](iri Text) string {
	inFragment := false
	for i := range len(iri) {
		switch c := iri[i]; {
		case plainInIRI[c]:
		case c == '%' && (i+2 >= len(iri) || !IsHex(iri[i+1]) || !IsHex(iri[i+2])):
			return "'%' in an IRI needs two hexadecimal digits; write it as %25"
		case c == '#' && inFragment:
			return "an IRI cannot hold a second '#'; write it as %23"
		case c == '#':
			inFragment = true
		case !AllowedInIRI(rune(c)):
			return CharacterProblem(rune(c))
		}
	}
	return ""
}

// A Base is an absolute IRI, split for resolving relative ones against it.
// Unlike net/url it changes no character and does not allocate. The zero value
// is no base.
type Base struct {
	// Each part includes its delimiter: "http:", "//host", "/path", "?query".
	scheme, authority, path, query string
}

// NewBase splits an absolute IRI. An empty one gives the zero Base.
func NewBase(iri string) Base {
	var base Base
	iri, _, _ = strings.Cut(iri, "#")
	if i := strings.IndexByte(iri, '?'); i >= 0 {
		iri, base.query = iri[:i], iri[i:]
	}
	colon := strings.IndexByte(iri, ':')
	base.scheme, base.path = iri[:colon+1], iri[colon+1:]
	if rest, found := strings.CutPrefix(base.path, "//"); found {
		host, _, _ := strings.Cut(rest, "/")
		base.authority, base.path = base.path[:2+len(host)], rest[len(host):]
	}
	return base
}

// IsSet reports whether there is a base.
func (b *Base) IsSet() bool { return b.scheme != "" }

// Size is the most that resolving adds to a reference, or copies for it.
func (b *Base) Size() int { return len(b.scheme) + len(b.authority) + len(b.path) + len(b.query) }

// AppendResolved appends the IRI that a reference without a scheme stands for,
// following section 5.2 of RFC 3986. The two slices must not overlap.
func (b *Base) AppendResolved(to, reference []byte) []byte {
	path, tail := reference, []byte(nil)
	if i := bytes.IndexAny(reference, "?#"); i >= 0 {
		path, tail = reference[:i], reference[i:]
	}
	to = append(to, b.scheme...)
	ownAuthority := bytes.HasPrefix(path, []byte("//"))
	if ownAuthority {
		host, _, _ := bytes.Cut(path[2:], []byte("/"))
		to, path = append(to, path[:2+len(host)]...), path[2+len(host):]
	} else {
		to = append(to, b.authority...)
	}
	start := len(to)
	switch {
	case ownAuthority || len(path) > 0 && path[0] == '/':
	case len(path) == 0:
		to = append(to, b.path...)
		if len(tail) == 0 || tail[0] == '#' {
			to = append(to, b.query...)
		}
		return append(to, tail...)
	case b.authority != "" && b.path == "":
		to = append(to, '/')
	default:
		to = append(to, b.path[:strings.LastIndexByte(b.path, '/')+1]...)
	}
	to = append(to, path...)
	to = to[:start+len(removeDotSegments(to[start:]))]
	return append(to, tail...)
}

// removeDotSegments works in place: the output never overtakes the input.
func removeDotSegments(input []byte) []byte {
	output := input[:0]
	for len(input) > 0 {
		end := len(input)
		if i := bytes.IndexByte(input[1:], '/'); i >= 0 {
			end = 1 + i
		}
		segment := input[:end]
		input = input[end:]
		switch string(segment) {
		case ".", "..":
			input = bytes.TrimPrefix(input, []byte("/"))
		case "/..":
			output = output[:max(0, bytes.LastIndexByte(output, '/'))]
			fallthrough
		case "/.":
			if len(input) == 0 {
				output = append(output, '/')
			}
		default:
			output = append(output, segment...)
		}
	}
	return output
}
