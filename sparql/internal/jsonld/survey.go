package jsonld

import (
	"maps"
	"slices"

	"github.com/piprate/json-gold/ld"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
)

// What json-gold's work takes of the budget, in bytes of expansion.
const (
	// entryCost is for processing a definition, and copyCost for copying one.
	entryCost, copyCost = 32, 4
	// These are the memory of a definition and of a copy. It is held until the node ends, so only its peak counts.
	entryBytes, copyBytes = 256, 64
	freeHeldBytes         = 1 << 20
	// freeIRIBytes is the length up to which an IRI costs nothing: with its quotes and comma, a name takes at least three bytes.
	freeIRIBytes = 256
	// freeDepth is the nesting up to which a value needs no survey for its arrays.
	freeDepth = 32
)

// A survey spends from the budget what json-gold will need for one value, before that starts:
// it can be neither metered nor stopped. The survey does not follow the rules of expansion, but
// assumes the worst. Any string may be a name, and any name with a scoped context may apply it.
type survey struct {
	*expander
	// needed is nil for a context at the top, which is processed whole.
	needed *needed
	// remote and scoped cache effects, by URL and by name.
	remote, scoped map[string]effect
	peak           int
}

// A place is what the survey knows at one point of a value.
type place struct {
	// terms and longest bound the number of terms in the context, and the length of its IRIs.
	terms, longest int
	// held is the memory of the contexts around this point.
	held int
	// key is the longest key around it, and arrays the number of arrays that it is copied into.
	key, arrays int
	// property is the scoped context that applies again to each object. If the
	// next object is a map of an index, indexed applies to those inside that.
	property, indexed effect
}

func (e *expander) newSurvey(n *needed) *survey {
	return &survey{expander: e, needed: n, remote: map[string]effect{}, scoped: map[string]effect{}, peak: freeHeldBytes}
}

// product does not overflow, and is then still above any budget.
func product(a, b int) int { return min(a, 1<<30) * min(b, 1<<30) }

func (s *survey) apply(at place, e effect) place {
	if e == (effect{}) {
		return at
	}
	at.longest, at.terms = max(at.longest+e.growth, e.longest), at.terms+e.entries
	if s.needed != nil && s.needed.active.previous == nil {
		at.terms = min(at.terms, len(s.needed.defined))
	}
	s.terms.Spend(product(e.entries, entryCost)+product(e.copies, at.terms*copyCost), rdf.OnContexts)
	s.terms.Spend(product(e.entries, max(0, at.longest-freeIRIBytes)), rdf.OnPrefixes)
	at.held += e.entries*entryBytes + at.terms*copyBytes
	if s.needed != nil && at.held > s.peak {
		s.terms.Spend(at.held-s.peak, rdf.OnContexts)
		s.peak = at.held
	}
	return at
}

func (s *survey) effectOfName(name string) effect {
	all, known := s.scoped[name]
	if !known && len(s.needed.scoped[name]) > 0 {
		for _, written := range s.needed.scoped[name] {
			all = all.or(s.effectOf(s.needed.reduceWritten(written)))
		}
		s.scoped[name] = all
	}
	return all
}

func (s *survey) visit(value any, at place) {
	s.terms.Spend(max(0, at.longest-freeIRIBytes), rdf.OnPrefixes)
	s.terms.Spend(rdf.StatementCost(at.key), rdf.OnSharing)
	s.terms.Spend(at.arrays, rdf.OnArrays)
	switch value := value.(type) {
	case []any:
		at.arrays++
		for _, item := range value {
			s.visit(item, at)
		}
	case map[string]any:
		s.visitObject(value, at)
	}
}

func (s *survey) visitObject(members map[string]any, at place) {
	if at.held > 0 || s.needed.active.previous != nil {
		// The object may revert to the context before a type's, which copies that.
		at = s.apply(at, effect{copies: 1})
	}
	at = s.apply(at, at.property)
	if written, found := members["@context"]; found {
		at = s.apply(at, s.effectOf(written))
	}
	keys := slices.DeleteFunc(slices.Sorted(maps.Keys(members)), func(key string) bool { return key == "@context" })
	for _, key := range keys {
		for _, item := range ld.Arrayify(members[key]) {
			if class, ok := item.(string); ok {
				at = s.apply(at, s.effectOfName(class))
			}
		}
	}
	for _, key := range keys {
		own := s.effectOfName(key)
		inner := s.apply(at, own)
		inner.key, inner.property, inner.indexed = max(at.key, len(key)), own.or(at.indexed), own
		if isWrapper(key) || s.needed.wrapperAlias {
			inner.property = inner.property.or(at.property)
		} else {
			inner.arrays = 0
		}
		s.visit(members[key], inner)
	}
}
