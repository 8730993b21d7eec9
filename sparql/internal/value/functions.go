package value

import (
	"strings"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
)

// Unary has the functions of one term, by name. The term must not be a type error.
var Unary = map[string]func(term string) string{
	"!":         Not,
	"ISIRI":     isKind(rdf.IRI),
	"ISBLANK":   isKind(rdf.BlankNode),
	"ISLITERAL": isKind(rdf.Literal),
	"ISNUMERIC": func(term string) string { return Boolean(Of(term).class == number) },
	"STR":       str,
	"LANG":      ofLiteral(func(parts rdf.Parts) string { return `"` + parts.Language + `"` }),
	"DATATYPE":  ofLiteral(datatype),
}

// Binary has the functions of two terms, by name. Neither term may be a type error.
var Binary = map[string]func(left, right string) string{
	"=":           Equal,
	"!=":          func(left, right string) string { return Not(Equal(left, right)) },
	"<":           func(left, right string) string { return less(left, right, false) },
	"<=":          func(left, right string) string { return less(left, right, true) },
	">":           func(left, right string) string { return less(right, left, false) },
	">=":          func(left, right string) string { return less(right, left, true) },
	"SAMETERM":    func(left, right string) string { return Boolean(left == right) },
	"LANGMATCHES": languageMatches,
}

func isKind(kind rdf.Kind) func(string) string {
	return func(term string) string { return Boolean(rdf.KindOf(term) == kind) }
}

func ofLiteral(part func(rdf.Parts) string) func(string) string {
	return func(term string) string {
		if rdf.KindOf(term) != rdf.Literal {
			return ""
		}
		return part(rdf.Split(term))
	}
}

func str(term string) string {
	switch rdf.KindOf(term) {
	case rdf.Literal:
		return term[:len(rdf.Split(term).Text)+2]
	case rdf.IRI:
		// An IRI and a string do not escape the same characters.
		quoted := append(make([]byte, 0, 128), '"')
		for _, c := range rdf.Unescape(rdf.Split(term).Text) {
			quoted = rdf.AppendCharacter(quoted, c)
		}
		return string(append(quoted, '"'))
	}
	return ""
}

func datatype(parts rdf.Parts) string {
	switch {
	case parts.Direction != "":
		return "<" + rdf.Namespace + "dirLangString>"
	case parts.Language != "":
		return "<" + rdf.Namespace + "langString>"
	case parts.Datatype == "":
		return rdf.String
	}
	return "<" + parts.Datatype + ">"
}

// languageMatches is the basic filtering of RFC 4647.
func languageMatches(left, right string) string {
	tag, wanted := Of(left), Of(right)
	switch {
	case tag.class != plain || wanted.class != plain:
		return ""
	case wanted.text == "*":
		return Boolean(tag.text != "")
	}
	rest, found := strings.CutPrefix(strings.ToLower(tag.text), strings.ToLower(wanted.text))
	return Boolean(found && (rest == "" || rest[0] == '-'))
}
