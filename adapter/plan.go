package adapter

import (
	"encoding/binary"
	"fmt"
	"math"
	"strings"

	lru "github.com/hashicorp/golang-lru/v2"

	"github.com/lcr-adapter/lcr-adapter/core"
)

// The cache holds at most this many plans, and none for a longer query, which
// together bound its memory.
const (
	cachedPlans      = 4096
	cachedQueryBytes = 16 << 10
)

// A plan is a query resolved against one graph. It never changes once made.
type plan[Name comparable] struct {
	path     core.Path
	query    *core.Query
	nonEmpty bool
	// avoidedUnknown holds the avoided nodes that the core has no id for.
	avoidedUnknown map[Name]bool
	warnings       Warnings
}

type planKey struct {
	path, avoid string
	maxHops     int // math.MaxInt: no bound
	backward    bool
}

type planCache = lru.Cache[planKey, *plan[string]]

func newPlanCache() *planCache {
	cache, err := lru.New[planKey, *plan[string]](cachedPlans)
	if err != nil {
		panic(err) // only a size below one is refused
	}
	return cache
}

// allowsEmptyPath reports whether a node that the graph lacks reaches itself.
func (p *plan[Name]) allowsEmptyPath(unknownNode Name) bool {
	return !p.nonEmpty && !p.avoidedUnknown[unknownNode]
}

func (s *state) plan(query Query, backward bool) (*plan[string], error) {
	key := planKey{path: query.Path, maxHops: math.MaxInt, backward: backward}
	if query.MaxHops != nil {
		key.maxHops = *query.MaxHops
	}
	var avoid []byte
	for _, node := range query.Avoid {
		if len(avoid) > cachedQueryBytes {
			break
		}
		avoid = append(binary.AppendUvarint(avoid, uint64(len(node))), node...)
	}
	if len(query.Path)+len(avoid) > cachedQueryBytes {
		return s.parse(query, backward)
	}
	key.avoid = string(avoid)
	if cached, found := s.plans().Get(key); found {
		return cached, nil
	}
	// The caller's text may be a slice of something large, which must not stay alive.
	key.path = strings.Clone(key.path)
	query.Path = key.path
	made, err := s.parse(query, backward)
	if err == nil {
		s.plans().Add(key, made)
	}
	return made, err
}

func (s *state) parse(query Query, backward bool) (*plan[string], error) {
	path, unknownLabels, err := s.dataset.Path(query.Path)
	if err != nil {
		return nil, invalid("path", err)
	}
	if backward {
		path = path.Reverse()
	}
	made, err := newPlan(s.engine, path, query.MaxHops, query.Avoid, func(text string, warnings *Warnings) (node[string], error) {
		return s.dataset.node(strings.Clone(text), warnings)
	})
	if err != nil {
		return nil, err
	}
	made.warnings.UnknownLabels = unknownLabels
	return made, nil
}

func newPlan[Name comparable](engine *core.Engine, path core.Path, bound *int, avoid []Name, find finder[Name]) (*plan[Name], error) {
	made := &plan[Name]{nonEmpty: path.NonEmpty}
	switch {
	case bound == nil:
	case *bound < 0:
		return nil, invalid("hop bound", fmt.Errorf("%d is negative", *bound))
	case *bound == 0:
		// The core reads a bound of zero as none. Having no label to follow says the same.
		path.Forward, path.Backward = core.LabelSet{}, core.LabelSet{}
	case path.MaxHops == 0 || *bound < path.MaxHops:
		path.MaxHops = *bound
	}
	for _, name := range avoid {
		avoided, err := find(name, &made.warnings)
		switch {
		case err != nil:
			return nil, err
		case avoided.known:
			path.Avoid = append(path.Avoid, avoided.vertex)
		case made.avoidedUnknown == nil:
			made.avoidedUnknown = map[Name]bool{avoided.name: true}
		default:
			made.avoidedUnknown[avoided.name] = true
		}
	}
	var err error
	made.path = path
	if made.query, err = engine.Prepare(path); err != nil {
		return nil, fmt.Errorf("prepare the path: %w", err)
	}
	return made, nil
}
