// Package value gives RDF terms the meaning that SPARQL's operators work on.
//
// A term is its canonical N-Triples text, and the empty text stands for both an
// unbound variable and a type error. Nothing here keeps state.
package value

import (
	"strconv"
	"strings"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
)

// A class is a set of values that can be compared with each other. The classes are in the order of ORDER BY.
type class uint8

const (
	unbound class = iota
	blankNode
	iri
	boolean
	number
	dateTime
	date
	plain
	tagged
	// unknown is a literal of another datatype, or one that is not valid for its own.
	unknown
	tripleTerm
)

// A Value is a term, ready to be compared.
type Value struct {
	term string
	// text is the sort key of anything but a number or a time. For an exact number it
	// has the digits, and for a time the digits of the fraction of a second.
	text string
	// approximate is the number, the truth value as 0 or 1, or the whole seconds since 1970.
	approximate float64
	class       class
	precision   precision
}

// Of parses a term.
func Of(term string) Value {
	v := Value{term: term, text: term}
	switch rdf.KindOf(term) {
	case rdf.BlankNode:
		v.class = blankNode
	case rdf.TripleTerm:
		v.class = tripleTerm
	case rdf.IRI:
		v.class, v.text = iri, rdf.Unescape(rdf.Split(term).Text)
	case rdf.Literal:
		parts := rdf.Split(term)
		v.class, v.text = unknown, rdf.Unescape(parts.Text)
		if name, isXSD := strings.CutPrefix(parts.Datatype, rdf.XSD); isXSD {
			v.readXSD(name, strings.Trim(v.text, " \t\r\n"))
		} else if parts.Language != "" {
			v.class = tagged
		} else if parts.Datatype == "" {
			v.class = plain
		}
	}
	return v
}

func (v *Value) readXSD(datatype, text string) {
	switch datatype {
	case "boolean":
		switch text {
		case "true", "1":
			v.class, v.approximate = boolean, 1
		case "false", "0":
			v.class = boolean
		}
	case "dateTime", "dateTimeStamp":
		v.readTime(dateTime, text)
	case "date":
		v.readTime(date, text)
	default:
		v.readNumber(datatype, text)
	}
}

// Boolean returns the term of a truth value.
func Boolean(truth bool) string {
	if truth {
		return rdf.True
	}
	return rdf.False
}

// Integer returns the term of a number.
func Integer(n int) string { return `"` + strconv.Itoa(n) + `"^^<` + rdf.XSD + "integer>" }

// Truth returns the effective boolean value, or "" for a type error.
func Truth(term string) string {
	if term == rdf.True || term == rdf.False {
		return term
	}
	switch v := Of(term); v.class {
	case boolean, number:
		return Boolean(v.approximate < 0 || v.approximate > 0 || v.precision == exact && v.class == number && strings.ContainsAny(v.text, "123456789"))
	case plain, tagged:
		return Boolean(v.text != "")
	case unknown:
		name, isXSD := strings.CutPrefix(rdf.Split(term).Datatype, rdf.XSD)
		if _, numeric := numberTypes[name]; isXSD && (numeric || name == "boolean") {
			return rdf.False
		}
	}
	return ""
}

// Not negates the effective boolean value.
func Not(term string) string {
	if truth := Truth(term); truth != "" {
		return Boolean(truth == rdf.False)
	}
	return ""
}
