package adapter

import (
	"slices"
	"time"
)

// A Query says which paths count. Paths and nodes are in the source's notation.
type Query struct {
	// Path is a path expression, such as (a|^b)*.
	Path string
	// MaxHops bounds the number of edges. Nil means no bound, and zero leaves
	// only the empty path.
	MaxHops *int
	// Avoid lists nodes that are on no path, not even at an end.
	Avoid []string
	// AtLeast, unless empty, is a version token. The answer comes from that version or
	// a later one, for which the question waits until its deadline.
	AtLeast string
	// Patience, unless nil, ends that wait sooner, with [ErrBehind].
	Patience *time.Duration
}

// A Pair is the two ends of a path.
type Pair struct{ From, To string }

// An Edge is an edge as the source has it, whichever way a path follows it.
type Edge struct{ From, Label, To string }

// A Set is the nodes that any of some given nodes reach.
type Set struct {
	Nodes []string
	// Backward asks for the nodes that reach any of Nodes instead.
	Backward bool
}

// A Witness is a shortest path, if there is one.
type Witness struct {
	Found bool
	// Edges is in walking order, and its length is the path's. The empty path
	// is found with no edges.
	Edges []Edge
}

// A Summary ends a streamed result.
type Summary struct {
	// Count is the number of nodes or pairs that were delivered.
	Count int
	// Truncated says that the limit kept back at least one more.
	Truncated bool
	Receipt
}

// A Receipt says how an answer came about.
type Receipt struct {
	// Version is a token for the version of the graph that answered.
	Version string
	// Tier is the slowest part of the engine that was needed: "view", "landmarks" or
	// "search", or "none" if the names alone gave the answer.
	Tier string
	Warnings
}

// Warnings names what a question mentioned and the graph lacks. The answer is
// right all the same, but the cause is often a typing error.
type Warnings struct {
	// UnknownNodes holds the first few, each once.
	UnknownNodes []string
	// MoreUnknownNodes says that UnknownNodes is not all of them.
	MoreUnknownNodes bool
	UnknownLabels    []string
}

// listedUnknownNodes keeps a batch of a million misspelt names from producing a
// million warnings.
const listedUnknownNodes = 20

// Merge adds other's warnings to w, keeping each name once.
func (w *Warnings) Merge(other Warnings) {
	for _, name := range other.UnknownNodes {
		w.addUnknownNode(name)
	}
	w.MoreUnknownNodes = w.MoreUnknownNodes || other.MoreUnknownNodes
	if len(other.UnknownLabels) > 0 {
		w.UnknownLabels = append(w.UnknownLabels, other.UnknownLabels...)
		slices.Sort(w.UnknownLabels)
		w.UnknownLabels = slices.Compact(w.UnknownLabels)
	}
}

func (w *Warnings) addUnknownNode(name string) {
	switch {
	case w.MoreUnknownNodes, slices.Contains(w.UnknownNodes, name):
	case len(w.UnknownNodes) < listedUnknownNodes:
		w.UnknownNodes = append(w.UnknownNodes, name)
	default:
		w.MoreUnknownNodes = true
	}
}
