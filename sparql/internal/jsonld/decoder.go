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
		expander:  newExpander(document, d.Contexts),
	}
	initial := ld.NewContext(nil, p.expander.options)
	return rdf.Try(func() {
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
	declared *ld.Context
}

// member converts one item of a top-level array or "@graph", or leniently skips it.
func (p *parser) member(item piece, outer *ld.Context, graph string) {
	p.TryOrSkip(func() {
		tree := item.tree(false)
		if members, ok := tree.(map[string]any); ok {
			p.applyContext(item.at, outer, members)
		}
		p.at = item.at
		p.nodes(p.expander.expand(item, outer, tree), graph)
	})
}

// applyContext replaces an object's "@context" by its processed form, which json-gold
// also accepts, and returns the context that is active inside the object.
func (p *parser) applyContext(at rdf.Position, outer *ld.Context, members map[string]any) *ld.Context {
	written, found := members["@context"]
	if !found || outer.RevertToPreviousContext() != outer {
		return outer
	}
	active := p.expander.context(at, outer, written)
	members["@context"] = active
	if active != p.declared {
		p.declared = active
		p.declare(active)
	}
	return active
}

// declare gives the handler the prefixes and the base of a context. The vocabulary becomes the empty prefix.
func (p *parser) declare(active *ld.Context) {
	prefix := func(name, namespace string) {
		namespace = unescape(namespace)
		if rdf.IsCanonicalIRI(namespace) {
			p.Handler.Prefix(unescape(name), namespace)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(active.TermDefinitions)) {
		if term := active.TermDefinitions[name]; term != nil && term.Prefix != nil && *term.Prefix {
			prefix(name, term.ID)
		}
	}
	if active.Values.Vocab != nil {
		prefix("", *active.Values.Vocab)
	}
	if base := unescape(active.Values.Base); rdf.IsCanonicalIRI(base) {
		p.Handler.Base(base)
	}
}

// object converts a top-level object: first without the items of its "@graph",
// to learn which graph they are in, and then each of those.
func (p *parser) object(initial *ld.Context) {
	var active *ld.Context
	var nodes []any
	var items []piece
	graph := ""
	rdf.Unskippable(func() {
		whole, members := p.splitObject(&items)
		active = p.applyContext(whole.at, initial, members)
		p.at = whole.at
		nodes, graph = p.topGraph(p.expander.expand(whole, initial, members))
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
		whole.text = append(whole.text, part.text...)
		return part.tree(inContext)
	}
	p.split.skip('{')
	p.split.sequence('}', func() {
		if p.split.next() != '"' {
			p.split.expected("a key in quotes")
		}
		at := p.split.at
		key, _ := parse(false).(string)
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
