package jsonld

import (
	"reflect"
	"slices"

	"github.com/piprate/json-gold/ld"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
)

// A context is a processed context at the top of a value, with what decides the cost of using it.
type context struct {
	*ld.Context
	// previous, unless nil, is what nested nodes revert to, because this one does not propagate.
	previous *ld.Context
	// longestSetting is the length of the longest of the base, the vocabulary and the language. longest includes the terms.
	longestSetting, longest int
	// scoped says that a term has a context of its own.
	scoped bool
	// declared says that the handler has its prefixes.
	declared bool
	// including caches the supplied contexts that have been processed on top of this one, by their keys.
	including map[string]*context
}

// newContext refuses the terms that json-gold would silently get wrong.
func newContext(at rdf.Position, processed *ld.Context) *context {
	c := &context{Context: processed, including: map[string]*context{}}
	c.measure(at, processed)
	if previous := processed.RevertToPreviousContext(); previous != processed {
		c.previous = previous
		c.measure(at, previous)
	}
	return c
}

func (c *context) measure(at rdf.Position, from *ld.Context) {
	c.longestSetting = max(c.longestSetting, len(from.Values.Base), len(from.Values.Language))
	if from.Values.Vocab != nil {
		c.longestSetting = max(c.longestSetting, len(*from.Values.Vocab))
	}
	c.longest = max(c.longest, c.longestSetting)
	var refused, what string
	for name, term := range from.TermDefinitions {
		if term == nil {
			continue
		}
		c.longest, c.scoped = max(c.longest, longestOf(term)), c.scoped || term.HasContext
		if feature := unsupportedFeature(term); feature != "" && (what == "" || name < refused) {
			refused, what = name, feature
		}
	}
	if what != "" {
		rdf.Check(at.Errorf(rdf.Refuse, "the term %q %s, which is not supported", rdf.Shorten(unescape(refused)), what))
	}
}

// longestOf returns the length of the longest text that a term adds to a value.
func longestOf(term *ld.TermDefinition) int {
	longest := max(len(term.ID), len(term.Type), len(term.Index))
	if term.Language != nil {
		longest = max(longest, len(*term.Language))
	}
	return longest
}

// size returns how many terms a copy has.
func (c *context) size() int {
	if c.previous == nil {
		return len(c.TermDefinitions)
	}
	return len(c.TermDefinitions) + len(c.previous.TermDefinitions)
}

// longRun is how many values in a row must have the same context before all of a large outer one is copied for it.
const longRun = 8

// context processes a local context on top of an outer one. The result need only serve for
// the value, which has the local context in it. If that is nil, it must serve for any.
func (e *expander) context(at rdf.Position, outer *context, written any, value map[string]any) *context {
	latest := &e.latest
	if latest.outer != outer || !reflect.DeepEqual(latest.written, written) {
		latest.outer, latest.written, latest.active, latest.run = outer, written, nil, 0
	}
	latest.run++
	if latest.active != nil {
		return latest.active
	}
	outer, rest := e.includeSupplied(at, outer, ld.Arrayify(written))
	switch {
	case len(rest) == 0:
		latest.active = outer
	case value != nil && latest.run < longRun && outer.size() > fewTerms && outer.previous == nil && !slices.ContainsFunc(rest, isRemote):
		return e.process(at, newContext(at, e.findNeeded(outer, value).reducedContext()), rest)
	default:
		latest.active = e.process(at, outer, rest)
	}
	return latest.active
}

// isRemote reports whether a part of a context brings in a supplied one.
func isRemote(part any) bool {
	members, _ := part.(map[string]any)
	_, isURL := part.(string)
	return isURL || members["@import"] != nil || members["@context"] != nil
}

// includeSupplied processes the supplied contexts at the start of a list, and returns the rest. It does each only
// once, since the nodes of a file may each add something else to one as large as schema.org's.
func (e *expander) includeSupplied(at rdf.Position, outer *context, parts []any) (_ *context, rest []any) {
	for rest = parts; len(rest) > 0; rest = rest[1:] {
		url, _ := rest[0].(string)
		key := contextKey(url)
		if !rdf.IsAbsolute(url) || e.contexts.documents[key] == nil {
			break
		}
		if outer.including[key] == nil {
			outer.including[key] = e.process(at, outer, rest[:1])
		}
		outer = outer.including[key]
	}
	if 0 < len(rest) && len(rest) < len(parts) {
		// The empty map stands in for the first part, since "@propagate" counts only there.
		rest = append([]any{map[string]any{}}, rest...)
	}
	return outer, rest
}

func (e *expander) process(at rdf.Position, outer *context, parts []any) *context {
	s := e.newSurvey(nil)
	s.apply(place{terms: outer.size(), longest: outer.longest}, s.effectOf(parts))
	var processed *ld.Context
	e.needed = nil
	rdf.Check(e.guard(at, func() (err error) {
		processed, err = outer.Parse(parts)
		return err
	}))
	return newContext(at, processed)
}

// unsupportedFeature names the feature of a term that json-gold would silently get wrong, or returns "".
func unsupportedFeature(term *ld.TermDefinition) string {
	switch {
	case term == nil || !term.HasContext:
	case term.ID == "@nest":
		return `gives "@nest" a context`
	case term.Context == nil && slices.ContainsFunc(term.Container, func(kind string) bool { return kind != "@set" }):
		return `has both "@container" and a null context`
	}
	return ""
}
