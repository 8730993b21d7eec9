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

func (c *converter) nodes(nodes []any, graph string) error {
	for _, item := range nodes {
		node, ok := item.(map[string]any)
		if !ok || ld.IsValue(node) || ld.IsList(node) {
			continue // A value or list that is not the object of a property gives no statement.
		}
		_, err := c.node(node, graph)
		if err := c.Tolerate(err); err != nil {
			return err
		}
	}
	return nil
}

// node emits all that is inside a node object, and returns its subject.
func (c *converter) node(node map[string]any, graph string) (subject string, err error) {
	if id, named := node["@id"]; !named {
		subject = c.Anonymous()
	} else if subject, err = c.resource(id); err != nil {
		return "", err
	}
	for _, key := range slices.Sorted(maps.Keys(node)) {
		switch values := ld.Arrayify(node[key]); {
		case key == "@graph":
			err = c.nodes(values, subject)
		case key == "@included":
			err = c.nodes(values, graph)
		case key == "@type":
			err = c.each(values, c.resource, func(class string) { c.Emit(subject, rdf.Type, class, graph) })
		case key == "@reverse":
			properties, _ := node[key].(map[string]any)
			for _, key := range slices.Sorted(maps.Keys(properties)) {
				emit := func(predicate, other string) { c.Emit(other, predicate, subject, graph) }
				if err = c.property(key, ld.Arrayify(properties[key]), graph, emit); err != nil {
					break
				}
			}
		case !ld.IsKeyword(key):
			err = c.property(key, values, graph, func(predicate, object string) { c.Emit(subject, predicate, object, graph) })
		}
		if err != nil {
			return "", err
		}
	}
	return subject, nil
}

func (c *converter) property(key string, values []any, graph string, emit func(predicate, object string)) error {
	if strings.HasPrefix(key, "_:") {
		return c.Tolerate(c.at.Errorf(rdf.Skip, "the blank node %q cannot be a property in RDF", rdf.Shorten(unescape(key))))
	}
	predicate, err := c.IRI(c.at, unescape(key))
	if err != nil {
		return c.Tolerate(err)
	}
	return c.objects(values, graph, func(object string) { emit(predicate, object) })
}

func (c *converter) objects(values []any, graph string, use func(term string)) error {
	return c.each(values, func(value any) (string, error) { return c.object(value, graph) }, use)
}

// each converts values to terms. Lenient reading leaves out those that cannot be converted.
func (c *converter) each(values []any, convert func(any) (string, error), use func(term string)) error {
	for _, value := range values {
		if term, err := convert(value); err == nil {
			use(term)
		} else if err := c.Tolerate(err); err != nil {
			return err
		}
	}
	return nil
}

func (c *converter) object(value any, graph string) (string, error) {
	object, ok := value.(map[string]any)
	switch {
	case !ok:
		return "", c.at.Errorf(rdf.Skip, "a list or map in the value that starts here has a member that is not valid JSON-LD")
	case ld.IsValue(object):
		return c.literal(object)
	case ld.IsList(object):
		var items []string
		err := c.objects(ld.Arrayify(object["@list"]), graph, func(item string) { items = append(items, item) })
		return c.List(items, graph), err
	}
	return c.node(object, graph)
}

func (c *converter) resource(id any) (string, error) {
	text, _ := id.(string)
	if label, blank := strings.CutPrefix(unescape(text), "_:"); blank {
		return c.Blank(label), nil
	}
	return c.IRI(c.at, unescape(text))
}
