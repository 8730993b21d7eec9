package writer

import (
	"cmp"
	"slices"
	"time"

	"github.com/lcr-adapter/lcr-adapter/adapter/internal/dataset"
	"github.com/lcr-adapter/lcr-adapter/adapter/internal/readstate"
	"github.com/lcr-adapter/lcr-adapter/core"
)

// A mutableGraph is a generation as the writer sees it. It can be changed and saved before
// any reader sees it. Whoever makes one must make it the head or discard it.
type mutableGraph struct {
	*readstate.Generation
	catalog dataset.Catalog
	version dataset.Version
	// changes is the net effect of the submitted changes, and fingerprint describes the source when it was read.
	changes     netChanges
	fingerprint map[string]string
	// parts is as in [dataset.Loaded].
	parts map[string]bool
	// removedBytes is about the size of the names in the edges that have been removed since dead names were last counted.
	removedBytes int64
	// lastConfirm is when a follower last confirmed the graph, or else when its load began.
	lastConfirm time.Time
}

// newGraph takes over the result of a load, and starts to index it. Every build calls for
// a checkpoint, except the first if the load was that of a checkpoint with its indexes.
func (w *Writer) newGraph(loaded dataset.Loaded, started time.Time, alreadyIndexed bool) (*mutableGraph, error) {
	engine, err := w.config.NewEngine(dataset.New(loaded.Graph, loaded.Freeze()))
	if err != nil {
		loaded.File.Release()
		return nil, err
	}
	generation := &readstate.Generation{File: loaded.File, LoadStarted: started, LoadTime: time.Since(started)}
	w.store.Start(generation, engine, func(first bool) {
		if !first || !alreadyIndexed {
			w.requestCheckpoint()
		}
	})
	return &mutableGraph{
		Generation: generation, catalog: loaded.Catalog, version: loaded.Version, changes: netChanges{}, parts: loaded.Parts, lastConfirm: started,
	}, nil
}

// discard gives up the writer's hold on a graph. One that is installed goes on serving readers.
func (w *Writer) discard(g *mutableGraph) {
	if !w.store.Installed(g.Generation) {
		g.Stop()
	}
	g.File.Release()
}

func (w *Writer) setHead(next *mutableGraph) {
	if w.head != nil {
		w.discard(w.head)
	}
	w.head = next
}

// publishHead makes the head the graph that readers see. It needs writing.
func (w *Writer) publishHead() error {
	w.accepted.Store(int64(len(w.head.changes)))
	return w.store.Install(w.head.Generation, w.head.catalog.Freeze(), w.head.version)
}

// apply moves a graph to a position, and publishes it if it is installed. After an error
// readers see no change, but the graph is of no further use.
func (w *Writer) apply(g *mutableGraph, position uint64, edit func(*Editor) error) error {
	if err := g.Lost(); err != nil {
		return err
	}
	editor := &Editor{Catalog: &g.catalog, graph: g.Live.Engine().Graph(), edited: map[core.Edge]bool{}}
	err := edit(editor)
	if err := cmp.Or(err, g.catalog.Err, g.Lost()); err != nil {
		return err
	}
	changes := core.Changes{Vertices: g.catalog.Nodes.Len(), Labels: g.catalog.Labels.Len()}
	for edge, present := range editor.edited {
		if present {
			changes.Add = append(changes.Add, edge)
		} else {
			changes.Remove = append(changes.Remove, edge)
		}
	}
	g.catalog.Quads = g.catalog.Quads.Without(editor.removed)
	names, version := g.catalog.Freeze(), g.version
	version.Position = position
	changes.Classify, changes.Declassify = editor.classChanges()
	if w.config.Resolver != nil {
		changes.Resolve = w.config.Resolver(dataset.New(editor.graph, names))
	}
	if err := w.store.Advance(g.Generation, changes, names, version); err != nil {
		return err
	}
	g.version = version
	return nil
}

// An Editor collects one change.
type Editor struct {
	*dataset.Catalog
	graph *core.Graph
	// edited says for each edge of the change whether it is present afterwards.
	edited map[core.Edge]bool
	// removed also lists the edges that were added again, which does not put them back in a named graph.
	removed []core.Edge
	// classes has the classes that nodes are given in place of those that they had.
	classes map[core.Vertex][]core.Class
}

// SetClasses makes these the only classes of a node.
func (e *Editor) SetClasses(node core.Vertex, classes []string) {
	if e.classes == nil {
		e.classes = map[core.Vertex][]core.Class{}
	}
	e.classes[node] = e.ClassIDs(classes)
}

func (e *Editor) classChanges() (add, remove []core.Membership) {
	for node, classes := range e.classes {
		for class := range core.Class(e.Classes.Len()) {
			m := core.Membership{Vertex: node, Class: class}
			switch had, has := e.graph.InClass(m), slices.Contains(classes, class); {
			case has && !had:
				add = append(add, m)
			case had && !has:
				remove = append(remove, m)
			}
		}
	}
	return add, remove
}

func (e *Editor) has(edge core.Edge) bool {
	present, edited := e.edited[edge]
	return present || !edited && e.graph.Has(edge)
}

// Add puts an edge in the graph, and reports whether it was missing.
func (e *Editor) Add(edge core.Edge) bool {
	missing := !e.has(edge)
	e.edited[edge] = true
	return missing
}

// Remove takes an edge out of the graph, and out of every named graph that has it.
func (e *Editor) Remove(edge core.Edge) {
	e.edited[edge], e.removed = false, append(e.removed, edge)
}
