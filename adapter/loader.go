package adapter

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/lcr-adapter/lcr-adapter/adapter/internal/dataset"
	"github.com/lcr-adapter/lcr-adapter/adapter/internal/writer"
	"github.com/lcr-adapter/lcr-adapter/core"
	"github.com/lcr-adapter/lcr-adapter/core/memory"
)

// LoadOptions lets a caller follow a load. Each function may be nil.
type LoadOptions struct {
	// Progress receives what the source passes to [Loader.Progress].
	Progress func(done, total int64, unit string)
	// Warn receives what the source passes to [Loader.Warn].
	Warn func(message string)
	// Stage is told when the source is opened, and how the work after reading it advances. A total of zero is unknown.
	Stage func(stage string, done, total int64)

	ended func()
}

func (o LoadOptions) report(stage string, done, total int64) {
	if o.Stage != nil {
		o.Stage(stage, done, total)
	}
}

// A Loader collects the nodes and edges of a [Source]. It is for one goroutine at
// a time, and copies the bytes that it is given.
type Loader struct {
	builder dataset.Builder
	options LoadOptions
}

// Load reads the whole source. It returns a complete dataset or an error.
func Load(ctx context.Context, source Source, options LoadOptions) (*Dataset, error) {
	loaded, err := loading(source, options)(ctx)
	if err != nil {
		return nil, err
	}
	// The load's reference to a mapped file is never released, so it stays mapped while it is reachable.
	return (*Dataset)(dataset.New(loaded.Graph, loaded.Freeze())), nil
}

// loading returns the function that reads a source.
func loading(source Source, options LoadOptions) writer.Source {
	return func(ctx context.Context) (dataset.Loaded, error) {
		if options.ended != nil {
			defer options.ended()
		}
		ctx, release := memory.Open(ctx)
		defer release()
		// A source goes on reading after the builder has failed, unless its context ends.
		sourceCtx, stop := ctx, func() {}
		if memory.Limited() {
			sourceCtx, stop = context.WithCancel(ctx)
		}
		defer stop()
		loader := &Loader{options: options}
		builder := &loader.builder
		builder.Reserve = func(bytes int64) error {
			release()
			err := memory.Charge(ctx, bytes)
			if err != nil {
				stop()
			}
			return err
		}
		builder.Progress = func(done, total int64) { options.report("building the graph", done, total) }
		options.report(opening, 0, 0)
		notation, err := source.Load(sourceCtx, loader)
		err = cmp.Or(builder.Err, err)
		if err == nil {
			err = builder.Finish(ctx)
		}
		if err != nil {
			builder.File.Release()
			if errors.Is(err, memory.ErrShort) {
				err = fmt.Errorf("the graph does not fit under the memory limit, after %d nodes: %w; raise the limit, or load fewer edges", builder.Nodes.Len(), err)
			}
			return dataset.Loaded{}, err
		}
		builder.Notation = notation
		return builder.Loaded, nil
	}
}

// Node returns the id of the node with this name, and whether the name is new.
func (l *Loader) Node(name []byte) (id core.Vertex, isNew bool) { return l.builder.Node(name) }

// Label returns the id of the label with this name.
func (l *Loader) Label(name []byte) core.Label { return l.builder.Label(name) }

// Classes puts a node in classes, such as its Neo4j labels, which a path can then test. A source
// that has classes must call it at least once, if need be with none, for which the node need not exist.
func (l *Loader) Classes(node core.Vertex, classes []string) { l.builder.Classify(node, classes) }

// Number gives a node the number by which its source knows it, for [Service.ByNumber].
// A node that had this number before loses it.
func (l *Loader) Number(node core.Vertex, number uint64) { l.builder.Number(node, number) }

// Edge adds an edge. Duplicates collapse.
func (l *Loader) Edge(from core.Vertex, label core.Label, to core.Vertex) {
	l.builder.Edge(core.Edge{From: from, Label: label, To: to})
}

// Quad adds an edge to a named graph. Queries see the union of all graphs, and
// the name of a graph is not a node.
func (l *Loader) Quad(from core.Vertex, label core.Label, to core.Vertex, graph []byte) {
	l.builder.Quad(core.Edge{From: from, Label: label, To: to}, graph)
}

// At says which version of the source the load ends at.
func (l *Loader) At(version Version) { l.builder.Version = dataset.Version(version) }

// Only says that edges with other labels than these are left out. With no labels, none is.
func (l *Loader) Only(labels []string) { l.builder.Only = append([]string(nil), labels...) }

// Progress reports how far the load has come. A total of zero or less is unknown.
// A source may count in several units at once, with a call for each. It is cheap
// enough to call every few thousand edges.
func (l *Loader) Progress(done, total int64, unit string) {
	if l.options.Progress != nil {
		l.options.Progress(done, total, unit)
	}
}

// Warn reports something that the user should know but that does not fail the load.
func (l *Loader) Warn(message string) {
	if l.options.Warn != nil {
		l.options.Warn(message)
	}
}

// A Batch is a run of edges by name, and the fastest way into a [Loader]: other
// goroutines can fill batches while it takes one. A few thousand edges is a good size.
// The zero value is empty. A Batch is for one goroutine at a time.
type Batch struct{ edges dataset.Batch }

// Add copies an edge. An empty graph name stands for the default graph.
func (b *Batch) Add(from, label, to, graph []byte) { b.edges.Add(from, label, to, graph) }

// Take adds the edges of a batch, and empties it. Names get the ids that they
// would get if the edges were given one by one, each start before its end.
func (l *Loader) Take(b *Batch) { l.builder.Take(&b.edges) }
