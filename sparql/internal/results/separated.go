package results

import (
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
)

// plainText is what the formats without markup share. The standards do not say how they answer an ASK.
type plainText struct{}

func (plainText) boolean(to []byte, truth bool) []byte {
	return append(strconv.AppendBool(to, truth), '\n')
}

func (plainText) end(to []byte) []byte { return to }

type tsvEncoder struct{ plainText }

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

// abbreviate returns a number without quotes and datatype, if Turtle reads that back as the same term.
func abbreviate(term string) string {
	if !strings.HasPrefix(term, `"`) {
		return term
	}
	parts := rdf.Split(term)
	n, rest := rdf.CutNumeral(parts.Text)
	datatype := rdf.XSD + "integer"
	if n.Exponent != "" {
		datatype = rdf.XSD + "double"
	} else if n.HasPoint {
		datatype = rdf.XSD + "decimal"
	}
	if rest == "" && n.HasDigits() && n.HasPoint == (n.Fraction != "") && parts.Datatype == datatype {
		return parts.Text
	}
	return term
}

type csvEncoder struct {
	plainText
	forSpreadsheet bool
}

func (e csvEncoder) head(to []byte, variables []string) []byte {
	if e.forSpreadsheet {
		// Without the byte-order mark, Excel reads the system's code page.
		to = append(to, "\ufeff"...)
	}
	return append(append(to, strings.Join(variables, ",")...), "\r\n"...)
}

func (e csvEncoder) row(to []byte, terms []string) ([]byte, error) {
	start := len(to)
	for i, term := range terms {
		to = separate(to, i > 0, ',')
		switch rdf.KindOf(term) {
		case rdf.IRI, rdf.Literal:
			to = e.appendField(to, rdf.Split(term).Text, true)
		default:
			to = e.appendField(to, term, false)
		}
	}
	// Many readers skip an empty line, so a single empty field is quoted.
	if len(terms) == 1 && len(to) == start {
		to = append(to, `""`...)
	}
	return append(to, "\r\n"...), nil
}

// csvSpecial has the bytes that need quotes. A backslash does, because it may start an escaped line break.
var csvSpecial = [256]bool{',': true, '"': true, '\\': true}

func (e csvEncoder) appendField(to []byte, text string, unescape bool) []byte {
	// A spreadsheet may also split at a semicolon or a space, so all text is quoted for it.
	if e.forSpreadsheet && isNumberOrEmpty(text) || !e.forSpreadsheet && countPlain(text, &csvSpecial) == len(text) {
		return append(to, text...)
	}
	to = separate(append(to, '"'), e.forSpreadsheet && startsFormula(text), '\'')
	for text != "" {
		c, size := utf8.DecodeRuneInString(text)
		if unescape {
			c, size = rdf.NextCharacter(text)
		}
		to, text = utf8.AppendRune(separate(to, c == '"', '"'), c), text[size:]
	}
	return append(to, '"')
}
