package jsonld

import (
	"maps"
	"slices"

	"github.com/piprate/json-gold/ld"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
)

// Decoder is the [rdf.Decoder] for JSON-LD.
type Decoder struct{ Contexts Contexts }

// Decode implements [rdf.Decoder].
func (d Decoder) Decode(document rdf.Document, into rdf.Handler) error {
	p := &parser{
		converter: converter{Terms: rdf.Terms{Document: document, Handler: into}},
		split:     newSplitter(document.Text),
	}
	p.Budget, p.At = &p.split.budget, func() rdf.Position { return p.at }
	p.Budget.Read = d.Contexts.bytes
	p.expander = newExpander(&p.Terms, d.Contexts)
	return rdf.Try(func() {
		initial := newContext(p.split.at, ld.NewContext(nil, p.expander.options))
		p.empty = initial.Context
		switch {
		case p.split.skip('['):
			p.split.sequence(']', func() { p.member(p.split.piece(rdf.MaxStatementBytes), initial, "") })
		case p.split.peek() == '{':
			p.object(initial)
		default:
			p.split.expected("'{' or '[' to start JSON-LD")
		}
		p.split.end()
	})
}

// A parser and its parts report errors with [rdf.Check].
type parser struct {
	converter
	split    *splitter
	expander *expander
	// empty is the context that a file starts with, and latest the one that was applied last.
	empty  *ld.Context
	latest *context
}

// member converts one item of a top-level array or "@graph", or leniently skips it.
func (p *parser) member(item piece, outer *context, graph string) {
	p.TryOrSkip(func() {
		tree := item.tree(false)
		nodes, _ := p.expand(item, outer, tree, true)
		p.nodes(nodes, graph)
	})
}

// expand returns the expanded nodes of a tree, and the context that is active inside it.
// For a member of an array, that context may lack the terms that the member does not need.
func (p *parser) expand(from piece, outer *context, tree any, isMember bool) (nodes []any, active *context) {
	p.at = from.at
	members, _ := tree.(map[string]any)
	written, hasContext := members["@context"]
	if !hasContext || outer.previous != nil {
		return p.expander.expand(from, p.expander.prepare(from, outer, tree), tree), outer
	}
	if isMember {
		active = p.expander.context(from.at, outer, written, members)
	} else {
		active = p.expander.context(from.at, outer, written, nil)
	}
	if active != p.latest {
		p.latest = active
		p.declare(active)
	}
	// The processed form, which json-gold also accepts, replaces whatever context is outside.
	delete(members, "@context")
	from.contexts--
	members["@context"] = p.expander.prepare(from, active, tree)
	return p.expander.expand(from, p.empty, tree), active
}

// declare gives the handler the prefixes and the base of a context. The vocabulary becomes the empty prefix.
func (p *parser) declare(active *context) {
	p.Spend(rdf.StatementCost(len(active.Values.Base)), rdf.OnBase)
	if base := unescape(active.Values.Base); rdf.IsCanonicalIRI(base) {
		p.Handler.Base(base)
	}
	if active.declared {
		return
	}
	active.declared = true
	prefixes := map[string]string{}
	for name, term := range active.TermDefinitions {
		if term != nil && term.Prefix != nil && *term.Prefix {
			prefixes[name] = term.ID
		}
	}
	if active.Values.Vocab != nil {
		prefixes[""] = *active.Values.Vocab
	}
	for _, name := range slices.Sorted(maps.Keys(prefixes)) {
		p.Spend(len(name)+len(prefixes[name]), rdf.OnPrefixes)
		if namespace := unescape(prefixes[name]); rdf.IsCanonicalIRI(namespace) {
			p.Handler.Prefix(unescape(name), namespace)
		}
	}
}

// object converts a top-level object: first without the items of its "@graph",
// to learn which graph they are in, and then each of those.
func (p *parser) object(initial *context) {
	var active *context
	var nodes []any
	var items []piece
	graph := ""
	rdf.Unskippable(func() {
		whole, members := p.splitObject(&items)
		nodes, active = p.expand(whole, initial, members, false)
		nodes, graph = p.topGraph(nodes)
	})
	p.nodes(nodes, "")
	for i := range items {
		p.member(items[i], active, graph)
		if p.Interrupted != nil {
			rdf.Check(p.Interrupted())
		}
		items[i] = piece{}
	}
}

// topGraph converts an expanded top-level object that names its "@graph", and returns that name.
// For any other, it returns the nodes that are still to be converted into the default graph.
func (p *parser) topGraph(nodes []any) (rest []any, graph string) {
	if len(nodes) == 1 {
		node, _ := nodes[0].(map[string]any)
		if content, found := node["@graph"]; found && len(node) == 1 {
			return ld.Arrayify(content), ""
		} else if found {
			return nil, p.node(node, "")
		}
	}
	return nodes, ""
}

// splitObject parses the members of an object, except that it appends the items of
// its "@graph" unparsed. The piece whole has the text of all the other members.
func (p *parser) splitObject(items *[]piece) (whole piece, members map[string]any) {
	whole.at, members = p.split.at, map[string]any{}
	parse := func(inContext bool) any {
		part := p.split.piece(rdf.MaxStatementBytes - len(whole.text))
		value := part.tree(inContext)
		whole.text, whole.depth, whole.contexts = append(whole.text, part.text...), max(whole.depth, part.depth), whole.contexts+part.contexts
		whole.longestKey = max(whole.longestKey, part.longestKey)
		return value
	}
	p.split.skip('{')
	p.split.sequence('}', func() {
		if p.split.next() != '"' {
			p.split.expected("a key in quotes")
		}
		at := p.split.at
		key, _ := parse(false).(string)
		whole.noteKey(key)
		if _, repeated := members[key]; repeated {
			rdf.Check(at.Errorf(rdf.Refuse, "%s", repeatedKey(key)))
		}
		if !p.split.skip(':') {
			p.split.expected("':'")
		}
		if key == "@graph" && p.split.skip('[') {
			members[key] = []any{}
			p.split.sequence(']', func() { *items = append(*items, p.split.piece(rdf.MaxStatementBytes)) })
		} else {
			members[key] = parse(key == "@context")
		}
	})
	return whole, members
}
