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

	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
	"github.com/lcr-adapter/lcr-adapter/core/internal/landmark"
	"github.com/lcr-adapter/lcr-adapter/core/internal/pruned"
	"github.com/lcr-adapter/lcr-adapter/core/internal/stored"
	"github.com/lcr-adapter/lcr-adapter/core/internal/summary"
	"github.com/lcr-adapter/lcr-adapter/core/internal/view"
)

// storable is an index that a section can hold.
type storable interface {
	Fields(*stored.Codec)
	Attach(*graph.Graph) error
}

// saved is what came with a restored graph. It never changes, so engines may share it.
type saved struct {
	// indexed is the graph without the changes that were in the overlay.
	indexed *graph.Graph
	options savedOptions
	general general
	views   []*savedView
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
// Restore checks that the arrays fit together, but not that the indexes tell the
// truth: the caller must guard the parts against damage. If a required section is
// from a later release, the error matches [errors.ErrUnsupported].
func Restore(ctx context.Context, sections []Section) (*Graph, error) {
	s := new(saved)
	known := map[string][]Section{}
	owners := make([]any, len(sections))
	defer runtime.KeepAlive(owners)
	for i, section := range sections {
		owners[i] = section.Owner
		version, named := sectionVersions[section.Name]
		switch {
		case named && section.Version == version:
			known[section.Name] = append(known[section.Name], section)
		case section.Required:
			return nil, fmt.Errorf("it needs version %d of section %.40q%.0w", section.Version, section.Name, errors.ErrUnsupported)
		case named && !slices.Contains(s.outdated, section.Name):
			s.outdated = append(s.outdated, section.Name)
		}
	}
	if len(known[graphSection]) != 1 || len(known[changesSection]) > 1 {
		return nil, errors.New("it must have exactly one graph")
	}
	var err error
	if s.indexed, err = graph.Restore(ctx, known[graphSection][0].Parts); err != nil {
		return nil, inSection(graphSection, err)
	}
	s.indexed.Owner = owners
	current := s.indexed
	for _, section := range known[changesSection] {
		if current, err = restoreChanges(s.indexed, section.Parts); err != nil {
			return nil, inSection(changesSection, err)
		}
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
	options, err := s.inherit(Options{}).complete()
	for i := 0; err == nil && i < len(options.Precompute); i++ {
		_, err = options.Precompute[i].rules(s.indexed)
	}
	return err
}

func (s *saved) readIndexes(ctx context.Context, known map[string][]Section) error {
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	read := func(section Section, index storable) {
		group.Go(func() error {
			err := stored.Read(section.Parts, index.Fields)
			if err == nil && ctx.Err() == nil {
				err = index.Attach(s.indexed)
			}
			return inSection(section.Name, err)
		})
	}
	x := &s.general
	x.finished, x.stopped = s.options.Finished, s.options.Stopped
	for _, name := range s.options.General {
		if len(known[name]) != 1 {
			if x.finished = false; !slices.Contains(s.outdated, name) {
				s.outdated = append(s.outdated, name)
			}
			continue
		}
		switch section := known[name][0]; name {
		case publishedSection:
			x.published = new(landmark.Index)
			read(section, x.published)
		case prunedSection:
			x.pruned = new(pruned.Index)
			read(section, x.pruned)
		case summarySection:
			x.summary = new(summary.Summary)
			read(section, x.summary)
		case unlabelledSection:
			x.unlabelled = new(view.View)
			read(section, x.unlabelled)
		}
	}
	for _, section := range known[viewSection] {
		v := &savedView{View: new(view.View)}
		s.views = append(s.views, v)
		read(section, v)
	}
	if err := errors.Join(group.Wait(), ctx.Err()); err != nil {
		return err
	}
	x.measure()
	return nil
}

// measure fills in the figures that a build keeps as it goes.
func (x *general) measure() {
	if x.published != nil {
		x.landmarks, x.labels, x.bytes = x.published.Landmarks(), x.published.Labels(), x.published.Bytes()
	}
	if x.pruned != nil {
		x.landmarks, x.labels, x.bytes = x.pruned.Landmarks, x.pruned.Labels(), x.pruned.Bytes()
	}
	if x.summary != nil {
		x.bytes += x.summary.Bytes()
	}
	if x.unlabelled != nil {
		x.bytes += x.unlabelled.Bytes()
	}
}
