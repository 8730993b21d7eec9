package jsonld

import (
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf16"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
)

// largestInteger is where the standard starts to write whole numbers as doubles.
const largestInteger = 1e21

// literal converts a value object. It drops "@direction", as the standard says.
func (c *converter) literal(object map[string]any) string {
	if object["@type"] == "@json" {
		return rdf.Must(c.Literal(c.at, string(appendJSON(nil, object["@value"])), "", "<"+rdf.Namespace+"JSON>"))
	}
	datatype := ""
	if written, typed := object["@type"]; typed {
		iri, _ := written.(string)
		datatype = c.iri(iri)
	}
	text, natural := lexicalForm(object["@value"], datatype == "<"+rdf.XSD+"double>")
	if datatype == "" && natural != "" {
		datatype = "<" + rdf.XSD + natural + ">"
	}
	language, _ := object["@language"].(string)
	return rdf.Must(c.Literal(c.at, text, unescape(language), datatype))
}

// lexicalForm returns the text of a value and, unless it is a string, its XML Schema type.
func lexicalForm(value any, asDouble bool) (text, datatype string) {
	switch value := value.(type) {
	case bool:
		return strconv.FormatBool(value), "boolean"
	case json.Number:
		if asDouble {
			return lexicalForm(rounded(value), true)
		}
		return string(value), "integer"
	case float64:
		if value == 0 && !asDouble {
			return "0", "integer"
		}
		if value == math.Trunc(value) && math.Abs(value) < largestInteger && !asDouble {
			return strconv.FormatFloat(value, 'f', 0, 64), "integer"
		}
		mantissa, exponent, _ := strings.Cut(strconv.FormatFloat(value, 'E', -1, 64), "E")
		if !strings.Contains(mantissa, ".") {
			mantissa += ".0"
		}
		power, _ := strconv.Atoi(exponent) // FormatFloat wrote it.
		return mantissa + "E" + strconv.Itoa(power), "double"
	}
	text, _ = value.(string)
	return unescape(text), ""
}

func rounded(number json.Number) float64 {
	value, _ := number.Float64() // It was parsed once already.
	return value
}

// appendJSON writes a value in the canonical form of RFC 8785.
func appendJSON(to []byte, value any) []byte {
	separate := func(i int) []byte {
		if i > 0 {
			return append(to, ',')
		}
		return to
	}
	switch value := value.(type) {
	case string:
		return appendJSONString(to, unescape(value))
	case json.Number:
		return appendJSON(to, rounded(value))
	case []any:
		to = append(to, '[')
		for i, item := range value {
			to = appendJSON(separate(i), item)
		}
		return append(to, ']')
	case map[string]any:
		units := func(key string) []uint16 { return utf16.Encode([]rune(unescape(key))) }
		to = append(to, '{')
		for i, key := range slices.SortedFunc(maps.Keys(value), func(a, b string) int { return slices.Compare(units(a), units(b)) }) {
			to = appendJSON(append(appendJSON(separate(i), key), ':'), value[key])
		}
		return append(to, '}')
	}
	if value == 0.0 {
		return append(to, '0')
	}
	text, _ := json.Marshal(value) // A finite number, a boolean or null cannot fail.
	return append(to, text...)
}

func appendJSONString(to []byte, text string) []byte {
	to = append(to, '"')
	for _, c := range []byte(text) {
		if i := strings.IndexByte(rdf.Escaped, c); i >= 0 && c != '\'' {
			to = append(to, '\\', rdf.EscapeLetters[i])
		} else if c < ' ' {
			to = fmt.Appendf(to, `\u%04x`, c)
		} else {
			to = append(to, c)
		}
	}
	return append(to, '"')
}
