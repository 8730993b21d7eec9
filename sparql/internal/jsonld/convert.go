package jsonld

import (
	"maps"
	"slices"
	"strings"

	"github.com/piprate/json-gold/ld"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
)

// A converter emits the statements of nodes in expanded form. Where the standard silently
// drops a statement with an ill-formed term, the converter reports an error.
type converter struct {
	rdf.Terms
	// at is where the top-level value starts. Expansion keeps no more precise position.
	at rdf.Position
}

func (c *converter) nodes(nodes []any, graph string) {
	for _, item := range nodes {
		// A value or list that is not the object of a property gives no statement.
		if node, ok := item.(map[string]any); ok && !ld.IsValue(node) && !ld.IsList(node) {
			c.TryOrSkip(func() { c.node(node, graph) })
		}
	}
}

// node emits all that is inside a node object, and returns its subject.
func (c *converter) node(node map[string]any, graph string) (subject string) {
	if id, named := node["@id"]; named {
		subject = c.resource(id)
	} else {
		subject = c.Anonymous()
	}
	for _, key := range slices.Sorted(maps.Keys(node)) {
		switch values := ld.Arrayify(node[key]); {
		case key == "@graph":
			c.nodes(values, subject)
		case key == "@included":
			c.nodes(values, graph)
		case key == "@type":
			c.each(values, func(class any) { c.Emit(subject, rdf.Type, c.resource(class), graph) })
		case key == "@reverse":
			properties, _ := node[key].(map[string]any)
			for _, key := range slices.Sorted(maps.Keys(properties)) {
				c.property(key, ld.Arrayify(properties[key]), graph, func(predicate, other string) { c.Emit(other, predicate, subject, graph) })
			}
		case !ld.IsKeyword(key):
			c.property(key, values, graph, func(predicate, object string) { c.Emit(subject, predicate, object, graph) })
		}
	}
	return subject
}

func (c *converter) property(key string, values []any, graph string, emit func(predicate, object string)) {
	c.TryOrSkip(func() {
		if strings.HasPrefix(key, "_:") {
			rdf.Check(c.at.Errorf(rdf.Skip, "the blank node %q cannot be a property in RDF", rdf.Shorten(unescape(key))))
		}
		predicate := c.iri(key)
		c.each(values, func(value any) { emit(predicate, c.object(value, graph)) })
	})
}

// each converts every value. Lenient reading leaves out those that cannot be converted.
func (c *converter) each(values []any, convert func(value any)) {
	for _, value := range values {
		c.TryOrSkip(func() { convert(value) })
	}
}

func (c *converter) object(value any, graph string) string {
	object, ok := value.(map[string]any)
	switch {
	case !ok:
		rdf.Check(c.at.Errorf(rdf.Skip, "a list or map in the value that starts here has a member that is not valid JSON-LD"))
	case ld.IsValue(object):
		return c.literal(object)
	case ld.IsList(object):
		var items []string
		c.each(ld.Arrayify(object["@list"]), func(item any) { items = append(items, c.object(item, graph)) })
		return c.List(items, graph)
	}
	return c.node(object, graph)
}

func (c *converter) resource(id any) string {
	text, _ := id.(string)
	if label, blank := strings.CutPrefix(unescape(text), "_:"); blank {
		return c.Blank(label)
	}
	return c.iri(text)
}

func (c *converter) iri(escaped string) string { return rdf.Must(c.IRI(c.at, unescape(escaped))) }
