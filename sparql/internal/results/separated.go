package results

import (
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
)

// lines is what the formats without markup share. The standards give them no answer to an ASK.
type lines struct{}

func (lines) boolean(to []byte, truth bool) []byte {
	return append(strconv.AppendBool(to, truth), '\n')
}

func (lines) end(to []byte) []byte { return to }

type tsvEncoder struct{ lines }

func (tsvEncoder) head(to []byte, variables []string) []byte {
	for i, name := range variables {
		to = append(append(separate(to, i > 0, '\t'), '?'), name...)
	}
	return append(to, '\n')
}

func (tsvEncoder) row(to []byte, terms []string) ([]byte, error) {
	for i, term := range terms {
		to = append(separate(to, i > 0, '\t'), abbreviate(term)...)
	}
	return append(to, '\n'), nil
}

// abbreviate writes a number bare where Turtle reads it back as the same term.
func abbreviate(term string) string {
	if !strings.HasPrefix(term, `"`) {
		return term
	}
	parts := rdf.Split(term)
	rest, bare := skipDigits(skipSign(parts.Text))
	datatype := rdf.XSD + "integer"
	if fraction, found := strings.CutPrefix(rest, "."); found {
		rest, bare = skipDigits(fraction)
		datatype = rdf.XSD + "decimal"
	}
	if bare && rest != "" && rest[0]|0x20 == 'e' {
		rest, bare = skipDigits(skipSign(rest[1:]))
		datatype = rdf.XSD + "double"
	}
	if bare && rest == "" && parts.Datatype == datatype {
		return parts.Text
	}
	return term
}

func skipSign(text string) string {
	if rest, found := strings.CutPrefix(text, "+"); found {
		return rest
	}
	return strings.TrimPrefix(text, "-")
}

func skipDigits(text string) (rest string, found bool) {
	rest = strings.TrimLeft(text, "0123456789")
	return rest, len(rest) < len(text)
}

type csvEncoder struct{ lines }

func (csvEncoder) head(to []byte, variables []string) []byte {
	return append(append(to, strings.Join(variables, ",")...), "\r\n"...)
}

func (csvEncoder) row(to []byte, terms []string) ([]byte, error) {
	start := len(to)
	for i, term := range terms {
		to = separate(to, i > 0, ',')
		switch rdf.KindOf(term) {
		case rdf.IRI, rdf.Literal:
			to = appendCSVField(to, rdf.Split(term).Text, true)
		default:
			to = appendCSVField(to, term, false)
		}
	}
	// Many readers skip an empty line.
	if len(terms) == 1 && len(to) == start {
		to = append(to, `""`...)
	}
	return append(to, "\r\n"...), nil
}

// csvSpecial has the backslash, with which a line break starts in canonical text.
var csvSpecial = [256]bool{',': true, '"': true, '\\': true}

func appendCSVField(to []byte, text string, unescape bool) []byte {
	if countPlain(text, &csvSpecial) == len(text) {
		return append(to, text...)
	}
	to = append(to, '"')
	for text != "" {
		c, size := utf8.DecodeRuneInString(text)
		if unescape {
			c, size = rdf.NextCharacter(text)
		}
		to, text = utf8.AppendRune(separate(to, c == '"', '"'), c), text[size:]
	}
	return append(to, '"')
}
