package sparql

import (
	"errors"
	"fmt"
	"slices"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/adapter/option"
)

var _ adapter.EdgeNotation = (*notation)(nil)

// Edge takes only a triple that a load with the same options would keep.
func (n *notation) Edge(text adapter.Edge) (edge adapter.Edge, err error) {
	if edge.From, err = n.Node(text.From); err == nil && edge.From[0] == '"' {
		err = errors.New("a literal cannot be a subject")
	}
	if err != nil {
		return adapter.Edge{}, fmt.Errorf("subject %.200q: %w", text.From, err)
	}
	kept := n.loaded.Predicates
	if edge.Label, err = n.predicate(text.Label); err == nil && len(kept) > 0 && !slices.Contains(kept, edge.Label) {
		err = fmt.Errorf("the graph was loaded with %s, which leaves it out", option.Name("Files.Predicates"))
	}
	if err != nil {
		return adapter.Edge{}, fmt.Errorf("predicate %.200q: %w", text.Label, err)
	}
	if edge.To, err = n.Node(text.To); err == nil && n.loaded.NoLiterals && edge.To[0] == '"' {
		err = fmt.Errorf("the graph was loaded with %s", option.Name("Files.NoLiterals"))
	}
	if err != nil {
		return adapter.Edge{}, fmt.Errorf("object %.200q: %w", text.To, err)
	}
	return edge, nil
}
