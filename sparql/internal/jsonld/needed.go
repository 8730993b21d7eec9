package jsonld

import (
	"maps"
	"slices"
	"strings"

	"github.com/piprate/json-gold/ld"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
)

// fewTerms is the size up to which a scoped context is kept whole, so that all its errors show.
const fewTerms = 64

// settings are the keys of a context that have an effect without being mentioned.
var settings = []string{"@base", "@context", "@direction", "@import", "@language", "@propagate", "@protected", "@type", "@version", "@vocab"}

// needed finds the terms that expanding one value may look up: each key and string in it, their
// prefixes, and in turn those in their definitions. json-gold copies every term whenever a node
// changes the context. With only the needed ones, a node's cost does not depend on the size of the context.
type needed struct {
	*expander
	active *context
	// names has all that was mentioned, and defined those of them that some context defines.
	names, defined map[string]bool
	// large lists the maps of definitions from which only the mentioned ones are taken.
	large []map[string]any
	// scoped has the contexts that any definition of a name gives it.
	scoped map[string][]any
	// longest is the longest IRI that the active context gives to a name.
	longest int
	// wrapperAlias says that some term stands for one of the wrappers.
	wrapperAlias bool
}

// isWrapper reports whether the values under a key still belong to the enclosing property.
func isWrapper(key string) bool {
	return key == "@set" || key == "@list" || key == "@included" || key == "@nest"
}

func (e *expander) findNeeded(active *context, tree any) *needed {
	n := &needed{
		expander: e, active: active, longest: active.longestSetting,
		names: map[string]bool{}, defined: map[string]bool{}, scoped: map[string][]any{},
	}
	for _, document := range e.contexts.documents {
		n.addContext(document["@context"], 0)
	}
	n.mention("")
	n.addValue(tree)
	return n
}

func (n *needed) addValue(value any) {
	switch value := value.(type) {
	case string:
		n.mention(value)
	case []any:
		for _, item := range value {
			n.addValue(item)
		}
	case map[string]any:
		for key, member := range value {
			if key == "@context" {
				n.addContext(member, maxTerms)
			} else {
				n.mention(key)
				n.addValue(member)
			}
		}
	}
}

// addContext takes all definitions of a map with at most wholeUpTo, and only the mentioned ones of a larger one.
func (n *needed) addContext(written any, wholeUpTo int) {
	for _, item := range ld.Arrayify(written) {
		part, _ := item.(map[string]any)
		n.terms.Spend(1, rdf.OnContexts)
		if len(part) <= wholeUpTo {
			for name, definition := range part {
				n.mention(name)
				n.addDefinition(name, definition)
			}
			continue
		}
		n.large = append(n.large, part)
		for name, definition := range n.keepNeeded(part) {
			n.addDefinition(name, definition)
		}
	}
}

func (n *needed) addDefinition(name string, definition any) {
	n.defined[name] = true
	n.terms.Spend(copyCost, rdf.OnContexts)
	if name == "@context" {
		n.addContext(definition, maxTerms)
		return
	}
	members, isMap := definition.(map[string]any)
	if !isMap {
		n.mentionInDefinition(definition)
	}
	for key, member := range members {
		if key == "@context" {
			n.scoped[name] = append(n.scoped[name], member)
			n.addContext(member, maxTerms)
		} else if key != "@container" {
			n.mentionInDefinition(member)
		}
	}
}

func (n *needed) mentionInDefinition(value any) {
	if text, ok := value.(string); ok {
		n.wrapperAlias = n.wrapperAlias || isWrapper(text)
		n.mention(text)
	}
}

func (n *needed) mention(name string) {
	n.terms.Spend(rdf.StatementCost(len(name))+len(n.large), rdf.OnContexts)
	if n.names[name] {
		return
	}
	n.names[name] = true
	for _, part := range n.large {
		if definition, found := part[name]; found {
			n.addDefinition(name, definition)
		}
	}
	if n.active.previous == nil {
		n.addTerm(n.active.Context, name, fewTerms)
	} else {
		n.addTerm(n.active.Context, name, maxTerms)
		n.addTerm(n.active.previous, name, maxTerms)
	}
	if prefix, _, found := strings.Cut(name, ":"); found {
		n.mention(prefix)
	}
}

func (n *needed) addTerm(from *ld.Context, name string, wholeUpTo int) {
	term, found := from.TermDefinitions[name]
	if found {
		n.defined[name] = true
	}
	if term == nil {
		return
	}
	n.longest, n.wrapperAlias = max(n.longest, longestOf(term)), n.wrapperAlias || isWrapper(term.ID)
	n.mention(term.Index)
	if term.HasContext {
		n.scoped[name] = append(n.scoped[name], term.Context)
		n.addContext(term.Context, wholeUpTo)
	}
}

// keepNeeded copies the settings and the mentioned definitions of a map. Without a needed, it copies all.
func (n *needed) keepNeeded(part map[string]any) map[string]any {
	if n == nil {
		return maps.Clone(part)
	}
	n.terms.Spend(min(len(part), len(n.names)), rdf.OnContexts)
	candidates := maps.Keys(part)
	if len(n.names) < len(part) {
		candidates = maps.Keys(n.names)
	}
	kept := map[string]any{}
	for _, name := range slices.AppendSeq(slices.Clone(settings), candidates) {
		if definition, found := part[name]; found && (n.names[name] || slices.Contains(settings, name)) {
			kept[name] = definition
		}
	}
	return kept
}

// reduceWritten is keepNeeded for each map of a context as it is written.
func (n *needed) reduceWritten(written any) any {
	switch written := written.(type) {
	case map[string]any:
		return n.keepNeeded(written)
	case []any:
		parts := slices.Clone(written)
		for i, item := range parts {
			if part, ok := item.(map[string]any); ok {
				parts[i] = n.keepNeeded(part)
			}
		}
		return parts
	}
	return written
}

// reducedContext returns the active context with only the needed terms.
func (n *needed) reducedContext() *ld.Context {
	// json-gold offers no way to give a context its predecessor.
	if n.active.previous != nil {
		return n.active.Context
	}
	reduced := ld.NewContext(nil, n.options)
	*reduced.Values = *n.active.Values
	for name := range n.defined {
		term, found := n.active.TermDefinitions[name]
		if term != nil && term.HasContext {
			term = new(*term)
			term.Context = n.reduceWritten(term.Context)
		}
		if found {
			reduced.TermDefinitions[name] = term
		}
	}
	// json-gold asks of this map only whether it is empty.
	if len(n.active.Protected) > 0 {
		reduced.Protected["@protected"] = true
	}
	return reduced
}
