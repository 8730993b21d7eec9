package core

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
)

// Index names a way of answering. All give the same answers.
type Index string

// The indexes.
const (
	// Auto combines views, pruned landmarks and search, and keeps those that save work.
	Auto Index = "auto"
	// Pruned is LI+ with entries in both directions, pruned by earlier landmarks.
	Pruned Index = "pruned"
	// LIPlus is the extended landmark index of Valstar, Fletcher and Yoshida.
	LIPlus Index = "li+"
	// LI is their basic landmark index.
	LI Index = "li"
	// Views builds a view of each label set that recurs, and lets the second question about it wait for that.
	Views Index = "views"
	// Search searches from both ends, with no index.
	Search Index = "search"
	// BFS searches from the source, with no index.
	BFS Index = "bfs"
)

// ParseIndex returns the index with the given name.
func ParseIndex(name string) (Index, error) {
	known := []string{string(Auto), string(Pruned), string(LIPlus), string(LI), string(Views), string(Search), string(BFS)}
	if !slices.Contains(known, name) {
		return "", fmt.Errorf("unknown index %q: choose one of %s", name, strings.Join(known, ", "))
	}
	return Index(name), nil
}

// DefaultMemory is the budget when Options.Memory is 0. Under a memory limit (see package
// memory) the default is at most a quarter of that.
const DefaultMemory = 2 << 30

// Options configure an Engine. The zero value is Auto with its defaults.
type Options struct {
	Index Index
	// Memory is the budget in bytes for all indexes together.
	Memory int64
	// Landmarks is the most landmarks to index. LI and LIPlus default to
	// 1250 + √vertices, the others to as many as there are vertices.
	Landmarks *int
	// Entries is the most entries that LIPlus keeps for a vertex that is no
	// landmark. The default is 20.
	Entries *int
	// Precompute lists paths whose views Build makes and nothing evicts.
	// It needs Auto or Views.
	Precompute []Path
	// PrecomputeNamed lists more such paths, by names that only Resolve understands. They can follow
	// labels that come later: see [Changes.Resolve]. A restored graph adds the names that were saved.
	PrecomputeNamed []string
	Resolve         Resolver
	// PrecomputeAll does so for every set of forward labels.
	PrecomputeAll bool
	// Progress, unless nil, is told how Build advances, from one goroutine at a time.
	Progress func(stage string, done, total int64)
	// Warn, unless nil, is told why an index of a restored graph must be built again,
	// why a rebuild could not make an index, and what the memory limit holds back.
	Warn func(message string)

	// limitsMemory says that Memory was not given, and so yields to the memory limit.
	limitsMemory bool
	shortages    *shortages
}

// complete checks the options against g and fills in defaults.
func (o Options) complete(g *graph.Graph) (Options, error) {
	o.Index, o.Memory = cmp.Or(o.Index, Auto), cmp.Or(o.Memory, DefaultMemory)
	o.shortages = cmp.Or(o.shortages, new(shortages))
	if o.Progress == nil {
		o.Progress = func(string, int64, int64) {}
	}
	_, err := ParseIndex(string(o.Index))
	switch {
	case err != nil:
	case o.Memory < 0:
		err = fmt.Errorf("the memory budget %d is negative", o.Memory)
	case o.Landmarks != nil && *o.Landmarks < 0:
		err = fmt.Errorf("the number of landmarks %d is negative", *o.Landmarks)
	case o.Entries != nil && *o.Entries < 0:
		err = fmt.Errorf("the number of entries %d is negative", *o.Entries)
	case len(o.PrecomputeNamed) > 0 && o.Resolve == nil:
		err = errors.New("paths to precompute are named, but no function resolves the names")
	case (o.PrecomputeAll || len(o.Precompute)+len(o.PrecomputeNamed) > 0) && !o.Index.usesViews():
		err = fmt.Errorf("index %s has no views to precompute: choose %s or %s", o.Index, Auto, Views)
	}
	for _, path := range o.Precompute {
		err = cmp.Or(err, path.check(g))
		if path.Within != nil {
			err = cmp.Or(err, errors.New("a path within a set of edges cannot be precomputed"))
		}
	}
	return o, err
}

func (i Index) usesLandmarks() bool { return i != Views && i != Search && i != BFS }

func (i Index) usesViews() bool { return i == Auto || i == Views }
