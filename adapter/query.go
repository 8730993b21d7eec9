package adapter

import (
	"time"

	"github.com/lcr-adapter/lcr-adapter/adapter/internal/dataset"
	"github.com/lcr-adapter/lcr-adapter/adapter/internal/question"
)

// A Query says which paths count. Paths and nodes are in the source's notation.
type Query struct {
	// Path is a path expression, such as (a|^b)* or a*/b/[C].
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

func (q Query) question(backward bool) question.Question[string] {
	options := question.Options{Path: q.Path, MaxHops: hopBound(q.MaxHops), Backward: backward}
	return question.Question[string]{Options: options, Resolve: resolveQuestion, Avoid: q.Avoid}
}

// A Walk is a [Query] whose nodes are numbers and whose labels need no parsing.
type Walk struct {
	Forward, Backward LabelSet
	NonEmpty          bool
	MaxHops           *int
	Avoid             []uint64
	// Expr, unless nil, takes the place of Forward, Backward and NonEmpty.
	Expr *Expr
}

func (w Walk) question() question.Question[uint64] {
	resolve := func(data *dataset.Data, _ string) (question.Resolved, error) {
		d := (*Dataset)(data)
		filter := dataset.Filter{Omitted: d.omitted(), Only: data.Names().Only}
		return d.resolveWith(filter, Path{Forward: w.Forward, Backward: w.Backward, NonEmpty: w.NonEmpty, Expr: w.Expr}), nil
	}
	return question.Question[uint64]{Options: question.Options{MaxHops: hopBound(w.MaxHops)}, Resolve: resolve, Avoid: w.Avoid}
}

func hopBound(given *int) int {
	if given == nil {
		return question.Unbounded
	}
	return *given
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
	// UnknownLabels also has the classes of node tests.
	UnknownLabels []string
}

// Merge adds other's warnings to w, keeping each name once.
func (w *Warnings) Merge(other Warnings) { (*question.Warnings)(w).Merge(question.Warnings(other)) }
