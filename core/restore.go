package core

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/lcr-adapter/lcr-adapter/core/internal/cover"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
	"github.com/lcr-adapter/lcr-adapter/core/internal/indexset"
	"github.com/lcr-adapter/lcr-adapter/core/internal/stored"
	"github.com/lcr-adapter/lcr-adapter/core/internal/view"
)

// saved is what came with a restored graph. It never changes, so engines may share it.
type saved struct {
	// indexed is the graph without the changes that were in the overlay.
	indexed *graph.Graph
	options savedOptions
	indexes indexset.Set
	views   []savedView
	// outdated names the sections that this release cannot read, but can do without.
	outdated []string
}

// Restore returns the graph in the result of [Engine.Sections]. The graph brings the
// options and indexes along for [NewEngine]. It uses the parts in place, and never writes to them.
//
// Every section's Owner stays reachable from all that can still read the parts: the Graph, the
// engines made from it, their changed versions, queries and readers, and any call in progress.
// An engine whose arrays are all new, as after a rebuild with changes, does not keep it.
//
// Restore checks that the arrays fit together, but not that the indexes are
// correct: the caller must guard the parts against damage. If a required section is
// from a later release, the error matches [errors.ErrUnsupported].
func Restore(ctx context.Context, sections []Section) (*Graph, error) {
	s := new(saved)
	known := map[string][]Section{}
	owners := make([]any, len(sections))
	defer runtime.KeepAlive(owners)
	for i, section := range sections {
		owners[i] = section.Owner
		switch version := sectionVersion(section.Name); {
		case version != 0 && section.Version == version:
			known[section.Name] = append(known[section.Name], section)
		case section.Required:
			return nil, fmt.Errorf("it needs version %d of section %.40q%.0w", section.Version, section.Name, errors.ErrUnsupported)
		case version != 0:
			s.markOutdated(section.Name)
		}
	}
	if len(known[graphSection]) != 1 || len(known[changesSection]) > 1 {
		return nil, errors.New("it must have exactly one graph")
	}
	indexed, err := graph.Restore(ctx, known[graphSection][0].Parts)
	if err != nil {
		return nil, inSection(graphSection, err)
	}
	s.indexed, indexed.Owner = indexed, owners
	current := indexed
	for _, section := range known[changesSection] {
		current, err = restoreChanges(indexed, section.Parts)
		if err != nil {
			return nil, inSection(changesSection, err)
		}
	}
	for _, section := range known[classesSection] {
		current.Classes, err = graph.RestoreClasses(section.Parts, current.Vertices)
		if err != nil {
			return nil, inSection(classesSection, err)
		}
		indexed.Classes = current.Classes
	}
	for _, section := range known[optionsSection] {
		if err := s.readOptions(section.Parts); err != nil {
			return nil, inSection(optionsSection, err)
		}
	}
	if err := s.readIndexes(ctx, known); err != nil {
		return nil, err
	}
	current.Saved = s
	return &Graph{current}, nil
}

func inSection(name string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("section %q: %w", name, err)
}

func restoreChanges(indexed *graph.Graph, parts [][]byte) (*graph.Graph, error) {
	var c savedChanges
	if err := stored.Read(parts, c.fields); err != nil {
		return nil, err
	}
	return indexed.Patched(c.vertices, c.labels, c.added, c.removed)
}

func (s *saved) readOptions(parts [][]byte) error {
	if err := json.Unmarshal(bytes.Join(parts, nil), &s.options); err != nil {
		return err
	}
	if _, err := ParseIndex(string(s.options.Index)); err != nil {
		s.options, s.outdated = savedOptions{}, append(s.outdated, optionsSection)
	}
	_, err := s.inherit(Options{}).complete(s.indexed)
	return err
}

func (s *saved) readIndexes(ctx context.Context, known map[string][]Section) error {
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	read := func(section Section, index indexset.Index) {
		group.Go(func() error {
			err := stored.Read(section.Parts, index.Fields)
			if err == nil && ctx.Err() == nil {
				err = index.Attach(s.indexed)
			}
			return inSection(section.Name, err)
		})
	}
	s.indexes.Finished, s.indexes.Stopped = s.options.Finished, s.options.Stopped
	for _, name := range s.options.IndexSections {
		if len(known[name]) == 1 {
			s.indexes.AddEmpty(name)
		} else {
			s.indexes.Finished = false
			s.markOutdated(name)
		}
	}
	s.indexes.Each(func(name string, index indexset.Index) { read(known[name][0], index) })
	for _, section := range known[viewSection] {
		s.views = append(s.views, &savedStepView{View: new(view.View)})
		read(section, s.views[len(s.views)-1])
	}
	for _, section := range known[coverSection] {
		s.views = append(s.views, &savedCover{View: new(cover.View)})
		read(section, s.views[len(s.views)-1])
	}
	return errors.Join(group.Wait(), ctx.Err())
}

func (s *saved) markOutdated(section string) {
	if !slices.Contains(s.outdated, section) {
		s.outdated = append(s.outdated, section)
	}
}
