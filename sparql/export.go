package sparql

import (
	"fmt"
	"iter"
	"strings"

	"github.com/lcr-adapter/lcr-adapter/adapter/option"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/turtle"
)

const termOpening = "<<("

// PrepareExport makes [adapter.Service.Export] write N-Quads. Each name is a term of N-Quads already.
//
// A load puts one more underscore before a blank node label that starts with one, to keep
// it apart from the labels that loads make up (see [rdf.Scope]). Unless the graph has one of
// those, the export takes the underscore off again, so that labels do not grow with each round trip.
func (n *notation) PrepareExport(names iter.Seq2[string, bool]) (appendTerm func([]byte, string) []byte, warnings []string) {
	var illFormed int64
	var example string
	hasEscaped, hasMadeUp := false, false
	for name, isSubject := range names {
		if isSubject && strings.HasPrefix(name, termOpening) || !isWellFormed(name) {
			if illFormed++; illFormed == 1 {
				example = strings.Clone(rdf.Shorten(name))
			}
		}
		for label := range blankLabels(name) {
			hasEscaped = hasEscaped || strings.HasPrefix(label, "__")
			hasMadeUp = hasMadeUp || label[0] == '_' && !strings.HasPrefix(label, "__")
		}
	}
	warnings = n.loaded.exportWarnings()
	if illFormed > 0 {
		warnings = append(warnings, fmt.Sprintf("the export has %s that RDF does not allow, such as %s: load it with %s",
			plural(illFormed, "term"), example, option.Name("Files.Lenient")))
	}
	if hasEscaped && !hasMadeUp {
		appendTerm = appendUnescaped
	}
	return appendTerm, warnings
}

func (s selection) exportWarnings() (warnings []string) {
	if len(s.Predicates) > 0 {
		warnings = append(warnings, fmt.Sprintf("the graph was loaded with %s, so the export lacks the statements with other predicates than %s",
			option.Name("Files.Predicates"), rdf.Shorten(strings.Join(s.Predicates, ", "))))
	}
	if s.NoLiterals && (s.WithLiterals == nil || len(s.WithLiterals) > 0) {
		warnings = append(warnings, fmt.Sprintf("the graph was loaded with %s, so the export lacks the statements whose object is a literal", option.Name("Files.NoLiterals")))
	}
	return warnings
}

// isWellFormed reports whether strict reading accepts a term that is in canonical form.
func isWellFormed(term string) bool {
	switch {
	case strings.HasPrefix(term, termOpening):
		_, err := turtle.Terms{}.Node(term)
		return err == nil
	case term[0] == '<':
		return rdf.IRIProblem(term[1:len(term)-1]) == ""
	case term[0] != '"' || term[len(term)-1] == '"':
		return true
	}
	suffix := term[strings.LastIndexByte(term, '"')+1:]
	if datatype, typed := strings.CutPrefix(suffix, "^^"); typed {
		return isWellFormed(datatype) && rdf.DatatypeProblem([]byte(datatype)) == ""
	}
	return rdf.LanguageProblem(suffix[len("@"):]) == ""
}

// cutLiteral splits a term before its literal, if it has one. Only the innermost object of a
// triple term can be one, and before that, spaces stand only between the parts.
func cutLiteral(term string) (before, literal string) {
	if i := strings.IndexByte(term, '"'); i >= 0 {
		return term[:i], term[i:]
	}
	return term, ""
}

func mayHoldBlank(term string) bool { return term[0] == '_' || strings.HasPrefix(term, termOpening) }

// blankLabels yields the label of a blank node, or those in a triple term.
func blankLabels(term string) iter.Seq[string] {
	return func(yield func(string) bool) {
		if !mayHoldBlank(term) {
			return
		}
		parts, _ := cutLiteral(term)
		for part := range strings.SplitSeq(parts, " ") {
			label, isBlank := strings.CutPrefix(part, "_:")
			if isBlank && !yield(label) {
				return
			}
		}
	}
}

func appendUnescaped(to []byte, term string) []byte {
	if !mayHoldBlank(term) {
		return append(to, term...)
	}
	parts, literal := cutLiteral(term)
	for part := range strings.SplitAfterSeq(parts, " ") {
		if strings.HasPrefix(part, "_:__") {
			to, part = append(to, "_:"...), part[len("_:_"):]
		}
		to = append(to, part...)
	}
	return append(to, literal...)
}
