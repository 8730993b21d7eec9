package snapshot

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"

	"golang.org/x/sync/errgroup"

	"github.com/lcr-adapter/lcr-adapter/adapter/internal/container"
	"github.com/lcr-adapter/lcr-adapter/adapter/internal/dataset"
	"github.com/lcr-adapter/lcr-adapter/core"
)

// A Source is a snapshot to open.
type Source struct {
	// Path is the file. With a Stream, it serves only to name that in errors.
	Path   string
	Stream io.Reader
	// Notation restores the saved notation from its JSON.
	Notation func(saved []byte) (dataset.Notation, error)
	// Accept, unless nil, gets what makes the snapshot a checkpoint. Its error fails Open.
	Accept func(dataset.Version, Checkpoint) error
}

// Open fills an empty load from the snapshot, or fails and leaves it as it is.
func (s Source) Open(ctx context.Context, into *dataset.Loaded) error {
	var loaded dataset.Loaded
	var err error
	switch {
	case s.Notation == nil:
		err = errors.New("no function was given to restore the notation")
	case into.Nodes.Len()+into.Labels.Len() > 0:
		err = dataset.ErrMixed
	default:
		err = s.open(ctx, &loaded)
	}
	if err == nil {
		*into = loaded
		return nil
	}
	loaded.File.Release()
	if failure, ok := errors.AsType[*os.PathError](err); ok && failure.Path == s.Path {
		err = failure.Err
	}
	return fmt.Errorf("%s: %w", cmp.Or(s.Path, "stream"), err)
}

func (s Source) open(ctx context.Context, into *dataset.Loaded) error {
	sections, err := s.read(ctx, into)
	if err != nil {
		return err
	}
	own, err := restore(ctx, sections, into)
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case into.File.Err() != nil:
		return into.File.Err()
	case errors.Is(err, errors.ErrUnsupported):
		return container.TooNew(err)
	case err != nil:
		return container.Damaged(err)
	}
	into.Notation, err = s.Notation(own.copy(notationSection))
	if errors.Is(err, errors.ErrUnsupported) {
		return container.TooNew(err)
	}
	if err != nil || s.Accept == nil {
		return err
	}
	checkpoint := Checkpoint{Note: own.copy(noteSection)}
	if own[stateSection] != nil {
		if err := json.Unmarshal(own.copy(stateSection), &checkpoint); err != nil {
			return err
		}
	}
	return s.Accept(into.Version, checkpoint)
}

func (s Source) read(ctx context.Context, into *dataset.Loaded) (sections []core.Section, err error) {
	if s.Stream != nil {
		return container.Read(ctx, s.Stream)
	}
	file, err := os.Open(s.Path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }() // Nothing was written.
	sections, into.File, err = container.Open(ctx, file)
	return sections, err
}

// ownSections has the parts of each section that is not the core's.
type ownSections map[string][][]byte

func (o ownSections) copy(name string) []byte { return bytes.Join(o[name], nil) }

func restore(ctx context.Context, sections []core.Section, into *dataset.Loaded) (own ownSections, err error) {
	own = ownSections{}
	// The core refuses whatever is required and known to neither.
	var others []core.Section
	for _, section := range sections {
		switch section.Name {
		case nodesSection, labelsSection, notationSection, originSection, numbersSection, graphsSection, quadsSection, classesSection, noteSection, stateSection:
			if section.Version == sectionVersion {
				own[section.Name] = section.Parts
				continue
			}
		}
		others = append(others, section)
	}
	var group errgroup.Group
	group.Go(func() error { return own.restoreNames(into) })
	into.Graph, err = core.Restore(ctx, others)
	if err := cmp.Or(err, group.Wait()); err != nil {
		return nil, err
	}
	if into.Graph.Vertices() != into.Nodes.Len() || into.Graph.Labels() != into.Labels.Len() {
		return nil, errors.New("its names do not match its graph")
	}
	return own, nil
}

func (o ownSections) restoreNames(into *dataset.Loaded) error {
	var saved origin
	_, hasNumbers := o[numbersSection]
	_, into.HasClasses = o[classesSection]
	hasQuads := o[graphsSection] != nil || o[quadsSection] != nil
	for _, step := range []struct {
		section string
		needed  bool
		restore func(parts [][]byte) error
	}{
		{notationSection, true, func([][]byte) error { return json.Unmarshal(o.copy(notationSection), new(any)) }},
		{originSection, true, func([][]byte) error { return json.Unmarshal(o.copy(originSection), &saved) }},
		{nodesSection, true, into.Nodes.Restore},
		{labelsSection, true, into.Labels.Restore},
		{numbersSection, hasNumbers, func(parts [][]byte) error { return into.Numbers.Restore(parts, into.Nodes.Len()) }},
		{classesSection, into.HasClasses, into.Classes.Restore},
		{graphsSection, hasQuads, into.Graphs.Restore},
		{quadsSection, hasQuads, func(parts [][]byte) error {
			return into.Quads.Restore(parts, into.Nodes.Len(), into.Labels.Len(), into.Graphs.Len())
		}},
	} {
		if !step.needed {
			continue
		}
		if err := step.restore(o[step.section]); err != nil {
			return fmt.Errorf("section %q: %w", step.section, err)
		}
	}
	into.Version, into.Only = saved.Version, saved.Only
	return nil
}
