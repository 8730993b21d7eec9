package jsonld

import (
	"maps"
	"slices"
	"strings"

	"github.com/piprate/json-gold/ld"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
)

// An effect is an upper bound on what processing a context does, whatever context it is applied to.
type effect struct {
	// entries is how many definitions are processed, and copies how often all the terms are copied.
	entries, copies int
	// If no IRI was longer than n before, none is longer than n+growth or longest afterwards.
	growth, longest int
}

// then returns the effect of two contexts in turn.
func (e effect) then(next effect) effect {
	return effect{e.entries + next.entries, e.copies + next.copies, e.growth + next.growth, max(e.longest+next.growth, next.longest)}
}

// or returns an effect that covers either.
func (e effect) or(other effect) effect {
	return effect{max(e.entries, other.entries), max(e.copies, other.copies), max(e.growth, other.growth), max(e.longest, other.longest)}
}

// effectOf takes a context as it is written.
func (s *survey) effectOf(written any) effect {
	all := effect{copies: 1}
	for _, item := range ld.Arrayify(written) {
		one := effect{entries: 1}
		switch item := item.(type) {
		case string:
			for _, key := range s.contexts.candidates(item) {
				one = one.or(s.effectOfRemote(key))
			}
		case map[string]any:
			one = s.effectOfMap(item)
		}
		all = all.then(one)
	}
	return all
}

func (s *survey) effectOfRemote(key string) effect {
	if _, known := s.remote[key]; !known {
		s.remote[key] = effect{} // A cycle ends here.
		s.remote[key] = s.effectOf(s.needed.reduceWritten(s.contexts.documents[key]["@context"]))
	}
	return s.remote[key]
}

// candidates returns the keys of the supplied contexts that a URL may stand for. A relative one depends on the base.
func (c Contexts) candidates(url string) []string {
	if rdf.IsAbsolute(url) && !strings.Contains(url, "/.") && c.documents[contextKey(url)] != nil {
		return []string{contextKey(url)}
	}
	return slices.Sorted(maps.Keys(c.documents))
}

func (s *survey) effectOfMap(part map[string]any) effect {
	if inner, nested := part["@context"].(map[string]any); nested {
		part = inner
	}
	all := s.effectOfDefinitions(part)
	if url, imports := part["@import"].(string); imports {
		for _, key := range s.contexts.candidates(url) {
			if imported, ok := s.contexts.documents[key]["@context"].(map[string]any); ok {
				merged := s.needed.keepNeeded(imported)
				maps.Copy(merged, part)
				all = all.or(s.effectOfDefinitions(merged))
			}
		}
	}
	return all
}

func (s *survey) effectOfDefinitions(part map[string]any) effect {
	s.terms.Spend(len(part), rdf.OnContexts)
	var all, terms effect
	for _, setting := range [...]string{"@base", "@vocab", "@language"} {
		if text, ok := part[setting].(string); ok {
			all = all.then((&chains{}).ofReference(text))
		}
	}
	c := chains{part: part, known: map[string]effect{}}
	for name, definition := range part {
		if name == "@type" || !slices.Contains(settings, name) {
			terms = terms.or(c.ofTerm(name)).or(effect{longest: len(name)})
		}
		members, _ := definition.(map[string]any)
		for _, key := range [...]string{"@type", "@language", "@index", "@direction"} {
			if text, ok := members[key].(string); ok {
				terms = terms.or(c.ofReference(text))
			}
		}
		// Redefining a protected term compares these two.
		comparisons := countComparisons(members["@context"]) + countComparisons(members["@container"])
		s.terms.Spend(comparisons, rdf.OnContexts)
		all.entries += 1 + comparisons/entryCost
	}
	all.entries++
	return all.then(terms)
}

// countComparisons bounds the steps in which json-gold compares two values. It compares each item of a list with each other.
func countComparisons(value any) int {
	const most = 1 << 30
	count := 1
	switch value := value.(type) {
	case []any:
		for _, item := range value {
			count = min(most, count+len(value)*countComparisons(item))
		}
	case map[string]any:
		for _, member := range value {
			count = min(most, count+countComparisons(member))
		}
	}
	return count
}

// chains measures the IRIs of one map of definitions, in which each may build on another.
type chains struct {
	part  map[string]any
	known map[string]effect
}

func (c *chains) ofTerm(name string) effect {
	if known, found := c.known[name]; found {
		return known
	}
	c.known[name] = effect{growth: len(name)} // A term may be its own reference, and a cycle ends here.
	reference := name
	switch definition := c.part[name].(type) {
	case string:
		reference = definition
	case map[string]any:
		for _, key := range [...]string{"@id", "@reverse"} {
			if text, ok := definition[key].(string); ok {
				reference = text
			}
		}
	}
	if reference == name {
		c.known[name] = c.ofIRI(reference)
	} else {
		c.known[name] = c.ofReference(reference)
	}
	return c.known[name]
}

func (c *chains) ofReference(text string) effect {
	if ld.IsKeyword(text) {
		return effect{}
	}
	if _, isTerm := c.part[text]; isTerm {
		return c.ofTerm(text).or(c.ofIRI(text))
	}
	return c.ofIRI(text)
}

func (c *chains) ofIRI(text string) effect {
	prefix, suffix, compact := strings.Cut(text, ":")
	if compact && prefix != "" && strings.HasPrefix(suffix, "//") {
		return effect{longest: len(text)}
	}
	if _, defined := c.part[prefix]; !compact || !defined {
		return effect{growth: len(text)}
	}
	extended := c.ofTerm(prefix)
	// A term that is not a prefix leaves the text to the vocabulary, unless it is an absolute IRI.
	if extended.growth > 0 || !rdf.IsAbsolute(text) {
		extended.growth += len(text)
	}
	extended.longest += len(text)
	return extended
}
