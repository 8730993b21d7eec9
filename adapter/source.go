package adapter

import "context"

// A Source is a place that edges come from, such as a dump or a database.
type Source interface {
	// Load hands every node and edge to the loader, and returns the notation in
	// which users name them. After an error, all that it handed over is dropped.
	Load(ctx context.Context, into *Loader) (Notation, error)
}

// A Notation is how users write nodes and paths for one source. Its methods are
// called from many goroutines. One that is a [encoding/json.Marshaler] can be saved
// in a [Snapshot], as an object whose "kind" tells it from other sources' notations.
type Notation interface {
	// Node turns a user's text into the name that was given to [Loader.Node].
	// Text that is already such a name must stand for itself, and should cost no allocation.
	Node(text string) (string, error)
	// Path parses a path expression.
	Path(text string) (Path, error)
}

// A ClassNotation is a [Notation] that can say why its source gave no classes.
type ClassNotation interface {
	Notation
	// WhyNoClasses returns the cause and the remedy, or "" if it knows none.
	WhyNoClasses() string
}

// LabelSet is a set of labels, named as they were given to [Loader.Label].
// The zero value holds no label.
type LabelSet struct {
	Labels []string
	// Except turns the set into every label but these.
	Except bool
}

// Path is a repeated step, or else an expression. One step follows a Forward label along its edge, or a
// Backward label against it.
type Path struct {
	Forward, Backward LabelSet
	// NonEmpty demands at least one step.
	NonEmpty bool
	// MaxHops bounds the number of steps. Zero means no bound.
	MaxHops int
	// Expr, unless nil, takes the place of Forward, Backward and NonEmpty.
	Expr *Expr
}
