package turtle

import (
	"strings"
	"unicode/utf8"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
)

// IsCanonical reports whether the text is a term exactly as a decoder, strict or
// lenient, would give it. It allocates nothing for such a term.
func IsCanonical(text string) bool {
	for depth := 0; strings.HasPrefix(text, termOpening); depth++ {
		inner, closed := strings.CutSuffix(text[len(termOpening):], termClosing)
		subject, inner, _ := strings.Cut(inner, " ")
		predicate, object, _ := strings.Cut(inner, " ")
		if !closed || depth == rdf.MaxNesting || !isCanonicalResource(subject) || !isCanonicalIRI(predicate) {
			return false
		}
		text = object
	}
	if rest, found := strings.CutPrefix(text, `"`); found {
		return isCanonicalLiteral(rest)
	}
	return isCanonicalResource(text)
}

func isCanonicalResource(text string) bool {
	if label, found := strings.CutPrefix(text, "_:"); found {
		return rdf.IsLabel(label)
	}
	return isCanonicalIRI(text)
}

// IsPrefix reports whether the name, without its colon, can be a prefix.
func IsPrefix(name string) bool {
	first, _ := utf8.DecodeRuneInString(name)
	return name == "" || rdf.StartsPrefix(first) && rdf.IsLabel(name)
}

func isCanonicalIRI(text string) bool {
	iri, opened := strings.CutPrefix(text, "<")
	return opened && rdf.IsAbsolute(iri) && skipCanonical(iri, inIRI) == ">"
}

// isCanonicalLiteral takes the text after the opening quote.
func isCanonicalLiteral(text string) bool {
	text = skipCanonical(text, inString)
	if tag, found := strings.CutPrefix(text, `"@`); found {
		return tag != "" && strings.Trim(tag, "abcdefghijklmnopqrstuvwxyz0123456789-_") == ""
	}
	if datatype, found := strings.CutPrefix(text, `"^^`); found {
		return datatype != rdf.String && isCanonicalIRI(datatype)
	}
	return text == `"`
}

// skipCanonical returns what follows the leading characters of an IRI or a string that are in their canonical spelling.
func skipCanonical(text string, class byteClass) string {
	var room [len(`\u0000`)]byte
	for text != "" {
		if classes[text[0]]&class != 0 {
			text = text[1:]
			continue
		}
		c, _ := rdf.NextCharacter(text)
		var spelling []byte
		if class == inIRI {
			spelling = rdf.AppendIRICharacter(room[:0], c)
		} else {
			spelling = rdf.AppendCharacter(room[:0], c)
		}
		if len(text) < len(spelling) || text[:len(spelling)] != string(spelling) {
			break
		}
		text = text[len(spelling):]
	}
	return text
}
