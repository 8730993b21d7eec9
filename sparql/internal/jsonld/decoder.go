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
	var err error
	switch {
	case p.split.skip('['):
		err = p.array(initial)
	case p.split.peek() == '{':
		err = p.object(initial)
	default:
		err = p.split.expected("'{' or '[' to start JSON-LD")
	}
	if err != nil {
		return err
	}
	return p.split.end()
}

type parser struct {
	converter
	split    *splitter
	expander *expander
	declared *ld.Context
}

func (p *parser) array(initial *ld.Context) error {
	return p.split.sequence(']', func() error {
		item, err := p.split.piece(rdf.MaxStatementBytes)
		if err != nil {
			return err
		}
		return p.Tolerate(p.member(item, initial, ""))
	})
}

// member converts one item of a top-level array or "@graph".
func (p *parser) member(item piece, outer *ld.Context, graph string) error {
	tree, err := item.tree(false)
	if err != nil {
		return err
	}
	if members, ok := tree.(map[string]any); ok {
		if _, err := p.applyContext(item.at, outer, members); err != nil {
			return err
		}
	}
	nodes, err := p.expander.expand(item, outer, tree)
	if err != nil {
		return err
	}
	p.at = item.at
	return p.nodes(nodes, graph)
}

// applyContext replaces an object's "@context" by its processed form, which json-gold
// also accepts, and returns the context that is active inside the object.
func (p *parser) applyContext(at rdf.Position, outer *ld.Context, members map[string]any) (*ld.Context, error) {
	written, found := members["@context"]
	if !found || outer.RevertToPreviousContext() != outer {
		return outer, nil
	}
	active, err := p.expander.context(at, outer, written)
	if err != nil {
		return nil, err
	}
	members["@context"] = active
	if active != p.declared {
		p.declared = active
		p.declare(active)
	}
	return active, nil
}

// declare gives the handler the prefixes and the base of a context. The vocabulary becomes the empty prefix.
func (p *parser) declare(active *ld.Context) {
	prefix := func(name, namespace string) {
		if namespace = unescape(namespace); rdf.IsCanonicalIRI(namespace) {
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
func (p *parser) object(initial *ld.Context) error {
	whole, members, items, err := p.splitObject()
	if err != nil {
		return err
	}
	active, err := p.applyContext(whole.at, initial, members)
	if err != nil {
		return rdf.Fatal(err)
	}
	nodes, err := p.expander.expand(whole, initial, members)
	if err != nil {
		return rdf.Fatal(err)
	}
	p.at = whole.at
	graph := ""
	if len(nodes) == 1 {
		node, _ := nodes[0].(map[string]any)
		if content, found := node["@graph"]; found && len(node) == 1 {
			nodes = ld.Arrayify(content)
		} else if found {
			if graph, err = p.node(node, ""); err != nil {
				return rdf.Fatal(err)
			}
			nodes = nil
		}
	}
	err = p.nodes(nodes, "")
	for i := 0; i < len(items) && err == nil; i++ {
		if err = p.Tolerate(p.member(items[i], active, graph)); err == nil && p.Interrupted != nil {
			err = p.Interrupted()
		}
		items[i] = piece{}
	}
	return err
}

// splitObject parses the members of an object, except that it returns the items of
// its "@graph" unparsed. The piece whole has the text of all the other members.
func (p *parser) splitObject() (whole piece, members map[string]any, items []piece, err error) {
	whole.at, members = p.split.at, map[string]any{}
	parse := func(inContext bool) (any, error) {
		part, err := p.split.piece(rdf.MaxStatementBytes - len(whole.text))
		if err != nil {
			return nil, err
		}
		whole.text = append(whole.text, part.text...)
		return part.tree(inContext)
	}
	p.split.skip('{')
	err = p.split.sequence('}', func() error {
		if p.split.next() != '"' {
			return p.split.expected("a key in quotes")
		}
		at := p.split.at
		name, err := parse(false)
		if err != nil {
			return err
		}
		key, _ := name.(string)
		if _, repeated := members[key]; repeated {
			return at.Errorf(rdf.Refuse, "%s", repeatedKey(key))
		}
		if !p.split.skip(':') {
			return p.split.expected("':'")
		}
		if key != "@graph" || !p.split.skip('[') {
			members[key], err = parse(key == "@context")
			return err
		}
		members[key] = []any{}
		return p.split.sequence(']', func() error {
			item, err := p.split.piece(rdf.MaxStatementBytes)
			items = append(items, item)
			return err
		})
	})
	return whole, members, items, rdf.Fatal(err)
}
