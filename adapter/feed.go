package adapter

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/lcr-adapter/lcr-adapter/core"
)

// A Follower is a [Source] that can keep a [Service] up to date.
type Follower interface {
	Source
	// Follow is what a Service calls in place of Load. It begins with [Feed.Load],
	// and returns when the context ends or it has nothing more to do. An error
	// before the first load has succeeded fails the service.
	Follow(ctx context.Context, feed *Feed) error
}

// A Version is a point in the history of a source.
type Version struct {
	// Source tells one database from any other.
	Source string `json:"source"`
	// Positions compare only within one epoch.
	Epoch    string `json:"epoch"`
	Position uint64 `json:"position"`
}

// A Feed is how a [Follower] changes its service's graph. It is for one goroutine at a time.
type Feed struct {
	service *Service
	options Options
	catalog catalog
}

// Load reads a whole source and puts it in the place of the present graph, which
// answers until then, and stays if the load fails.
func (f *Feed) Load(ctx context.Context, source Source) error {
	started := time.Now()
	loader := &Loader{options: f.options.Load}
	dataset, err := loader.load(ctx, source)
	if err != nil {
		return err
	}
	engine, err := newEngine(dataset, f.options)
	if err != nil {
		return err
	}
	f.catalog = loader.catalog
	g := &generation{loadTime: time.Since(started), only: loader.only, built: make(chan struct{})}
	f.service.health.Store(&health{current: started})
	return f.service.replace(g, dataset, engine, loader.version)
}

// Change moves the graph to a later position of its epoch. Questions see all that
// edit does, or none of it. After an error the follower must load again.
func (f *Feed) Change(position uint64, edit func(*Editor) error) error {
	s := f.service
	before := s.current.Load()
	if before == nil {
		return errors.New("a change came before the first load")
	}
	editor := &Editor{catalog: &f.catalog, graph: before.dataset.graph, present: map[core.Edge]bool{}}
	if err := edit(editor); err != nil || f.catalog.err != nil {
		return cmp.Or(err, f.catalog.err)
	}
	changes := core.Changes{Vertices: f.catalog.nodes.Len(), Labels: f.catalog.labels.Len()}
	for edge, present := range editor.present {
		if present {
			changes.Add = append(changes.Add, edge)
		} else {
			changes.Remove = append(changes.Remove, edge)
		}
	}

	s.publishing.Lock()
	defer s.publishing.Unlock()
	if err := before.live.Apply(changes); err != nil {
		return err
	}
	f.catalog.quads = f.catalog.quads.without(changes.Remove)
	engine, version := before.live.Engine(), before.version
	version.Position = position
	s.publish(before.generation, f.catalog.dataset(engine.Graph(), before.dataset.notation, engine.Graph().Edges()), engine, version)
	return nil
}

// Confirm says that the graph is as new as its source.
func (f *Feed) Confirm() { f.service.health.Store(&health{current: time.Now()}) }

// Stall says why the follower is not keeping up, until the next Load or Confirm.
// A new cause is also passed on as a warning.
func (f *Feed) Stall(cause error) {
	before := f.service.health.Load()
	f.service.health.Store(&health{current: before.current, problem: cause.Error()})
	if before.problem != cause.Error() {
		f.Warn(cause.Error())
	}
}

// Warn reports something that the user should know.
func (f *Feed) Warn(message string) {
	if f.options.Load.Warn != nil {
		f.options.Load.Warn(message)
	}
}

// health is how well a service keeps up with its source.
type health struct {
	current time.Time // when the graph was last known to be up to date
	problem string
}

// An Editor collects one change. It takes nodes and labels as a [Loader] does.
type Editor struct {
	*catalog
	graph   *core.Graph
	present map[core.Edge]bool
}

// Add puts an edge in the graph, and reports whether it was missing.
func (e *Editor) Add(edge core.Edge) bool {
	present, edited := e.present[edge]
	e.present[edge] = true
	return edited && !present || !edited && !e.graph.Has(edge)
}

// Remove takes an edge out of the graph, and out of every named graph that has it.
func (e *Editor) Remove(edge core.Edge) { e.present[edge] = false }
