package sparql

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/lcr-adapter/lcr-adapter/adapter"
)

const notationKind = "rdf"

// A selection says which statements a load was told to leave out.
type selection struct {
	// Predicates, unless empty, are the only ones kept, in N-Triples form.
	Predicates []string `json:"predicates,omitempty"`
	NoLiterals bool     `json:"no_literals,omitempty"`
	// WithLiterals lists the predicates of the statements that NoLiterals dropped. Nil means unknown, so any predicate.
	WithLiterals []string `json:"with_literals,omitzero"`
}

func (f *feeder) selection() selection {
	s := selection{NoLiterals: f.options.NoLiterals}
	if f.options.NoLiterals {
		s.WithLiterals = append([]string{}, slices.Sorted(maps.Keys(f.withLiterals))...)
	}
	for _, text := range f.filter.listed {
		// The filter has already checked that each one resolves.
		name, _ := f.notation.predicate(text)
		s.Predicates = append(s.Predicates, name)
	}
	s.Predicates = slices.Compact(slices.Sorted(slices.Values(s.Predicates)))
	return s
}

// savedNotation is a notation as snapshots hold it. Every later release must read it.
type savedNotation struct {
	Kind     string            `json:"kind"`
	Base     string            `json:"base,omitempty"`
	Lenient  bool              `json:"lenient,omitempty"`
	Given    map[string]string `json:"given,omitempty"`
	Declared map[string]string `json:"declared,omitempty"`
	Rivals   map[string]string `json:"rivals,omitempty"`
	selection
}

func (n *notation) MarshalJSON() ([]byte, error) {
	p := n.prefixes
	return json.Marshal(savedNotation{notationKind, n.base, n.lenient, p.given, p.declared, p.conflicts, n.loaded})
}

// RestoreNotation restores the notation in a snapshot of [Files], for [adapter.Snapshot].
// The given prefixes override the saved ones. For a snapshot of any other source, the error
// matches [errors.ErrUnsupported].
func RestoreNotation(saved []byte, prefixes map[string]string) (adapter.Notation, error) {
	var kind struct{ Kind string }
	err := json.Unmarshal(saved, &kind)
	if err == nil && kind.Kind == tableKind {
		return tableNotation{}, nil
	}
	if err != nil || kind.Kind != notationKind {
		return nil, fmt.Errorf("its source is of the unknown kind %.40q%.0w", kind.Kind, errors.ErrUnsupported)
	}
	var s savedNotation
	if err := json.Unmarshal(saved, &s); err != nil {
		return nil, fmt.Errorf("read the saved prefixes: %w", err)
	}
	known, err := newPrefixes(prefixes)
	if err != nil {
		return nil, err
	}
	given := map[string]string{}
	maps.Copy(given, s.Given)
	maps.Copy(given, known.given)
	known.given, known.declared, known.conflicts = given, s.Declared, s.Rivals
	return &notation{prefixes: known, base: s.Base, lenient: s.Lenient, loaded: s.selection}, nil
}
