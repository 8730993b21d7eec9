package adapter

import (
	"cmp"
	"context"
	"time"

	"github.com/lcr-adapter/lcr-adapter/core"
)

// A draft is a generation as its one writer sees it. It can be changed and saved
// before any question sees it. Whoever makes one must install it or end it.
type draft struct {
	*generation
	service   *Service
	started   time.Time
	catalog   catalog
	notation  Notation
	version   Version
	installed bool
}

// draft loads a source, and starts to index it.
func (s *Service) draft(ctx context.Context, source Source) (*draft, error) {
	started := time.Now()
	loader := &Loader{options: s.options.Load}
	dataset, err := loader.load(ctx, source)
	if err != nil {
		return nil, err
	}
	engine, err := newEngine(dataset, s.options)
	if err != nil {
		return nil, err
	}
	g := &generation{loadTime: time.Since(started), only: loader.only}
	g.start(s, engine, !loader.saved.Indexed)
	return &draft{generation: g, service: s, started: started, catalog: loader.catalog, notation: dataset.notation, version: loader.version}, nil
}

// takeOwnVersion continues the service's own history, or begins it.
func (d *draft) takeOwnVersion() {
	d.ownVersions, d.version = true, newHistory()
	if before := d.service.current.Load(); before != nil && before.ownVersions {
		d.version = before.version
		d.version.Position++
	}
}

func (d *draft) state() *state {
	engine := d.live.Engine()
	return newState(d.generation, d.catalog.dataset(engine.Graph(), d.notation, engine.Graph().Edges()), engine, d.version)
}

// install puts the draft in the place of the present graph.
func (d *draft) install() error {
	s := d.service
	s.publishing.Lock()
	if isClosed(s.closed) {
		s.publishing.Unlock()
		d.end()
		return ErrClosed
	}
	before := s.current.Load()
	if d.number, d.installed = 1, true; before != nil {
		d.number += before.number
	}
	s.report(func(h *health) { h.current, h.settled, h.problem = d.started, time.Time{}, "" })
	s.publish(d.state())
	s.publishing.Unlock()

	if before == nil {
		close(s.loaded)
	} else {
		before.end()
	}
	return nil
}

// change moves the graph to a position. After an error the draft is of no further use.
func (d *draft) change(position uint64, edit func(*Editor) error) error {
	editor := &Editor{catalog: &d.catalog, graph: d.live.Engine().Graph(), present: map[core.Edge]bool{}}
	if err := edit(editor); err != nil || d.catalog.err != nil {
		return cmp.Or(err, d.catalog.err)
	}
	changes := core.Changes{Vertices: d.catalog.nodes.Len(), Labels: d.catalog.labels.Len()}
	for edge, present := range editor.present {
		if present {
			changes.Add = append(changes.Add, edge)
		} else {
			changes.Remove = append(changes.Remove, edge)
		}
	}
	d.catalog.quads = d.catalog.quads.without(editor.removed)

	d.service.publishing.Lock()
	defer d.service.publishing.Unlock()
	if err := d.live.Apply(changes); err != nil {
		return err
	}
	if d.version.Position = position; d.installed {
		d.service.publish(d.state())
	}
	return nil
}

// An Editor collects one change. It takes nodes and labels as a [Loader] does.
type Editor struct {
	*catalog
	graph   *core.Graph
	present map[core.Edge]bool
	// removed also lists the edges that were added again, which does not put them back in a named graph.
	removed []core.Edge
}

func (e *Editor) has(edge core.Edge) bool {
	present, edited := e.present[edge]
	return present || !edited && e.graph.Has(edge)
}

// Add puts an edge in the graph, and reports whether it was missing.
func (e *Editor) Add(edge core.Edge) bool {
	missing := !e.has(edge)
	e.present[edge] = true
	return missing
}

// Remove takes an edge out of the graph, and out of every named graph that has it.
func (e *Editor) Remove(edge core.Edge) {
	e.present[edge], e.removed = false, append(e.removed, edge)
}
