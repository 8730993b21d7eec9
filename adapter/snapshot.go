package adapter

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
	"github.com/lcr-adapter/lcr-adapter/core"
)

// A Snapshot is the [Source] for a file that [Service.Snapshot] wrote. It brings the
// saved indexes along: see [core.NewEngine] for how they meet the options.
//
// A file is mapped into memory until nothing refers to its graph or to any name from
// it. During that time it may be removed or renamed over, but not written to.
type Snapshot struct {
	// Path is the file. With a Stream, it serves only to name that in errors.
	Path string
	// Stream, unless nil, is read into memory in place of the file.
	Stream io.Reader
	// Notation turns the JSON of the saved notation back into one. Its error should
	// match [errors.ErrUnsupported] for a kind that it does not know.
	Notation func(saved []byte) (Notation, error)

	// resume, unless nil, gets what makes the snapshot a checkpoint. Its error fails the load.
	resume func(resumed) error
}

// IsSnapshot reports whether a file is a snapshot, intact or not, from its first 8 bytes.
func IsSnapshot(head []byte) bool { return container.Recognise(head) }

// Load implements [Source]. A snapshot must be all that the loader is given.
func (s Snapshot) Load(ctx context.Context, into *Loader) (Notation, error) {
	notation, err := s.load(ctx, into)
	if failure, ok := errors.AsType[*os.PathError](err); ok && failure.Path == s.Path {
		err = failure.Err
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", cmp.Or(s.Path, "stream"), err)
	}
	return notation, nil
}

func (s Snapshot) load(ctx context.Context, into *Loader) (Notation, error) {
	if s.Notation == nil {
		return nil, errors.New("no function was given to restore the notation")
	}
	if into.nodes.Len()+into.labels.Len() > 0 {
		return nil, errMixed
	}
	sections, err := s.read(ctx)
	if err != nil {
		return nil, err
	}
	own, err := into.restore(ctx, sections)
	switch {
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case errors.Is(err, errors.ErrUnsupported):
		return nil, container.TooNew(err)
	case err != nil:
		return nil, container.Damaged(err)
	}
	notation, err := s.Notation(bytes.Join(own[notationSection], nil))
	if errors.Is(err, errors.ErrUnsupported) {
		return nil, container.TooNew(err)
	}
	if err == nil && s.resume != nil {
		if parts, found := own[stateSection]; found {
			err = json.Unmarshal(bytes.Join(parts, nil), &into.saved)
		}
		if err == nil {
			err = s.resume(resumed{into.saved, into.version, bytes.Join(own[followerSection], nil)})
		}
	}
	return notation, err
}

var errMixed = errors.New("a snapshot cannot be loaded together with other data")

func (s Snapshot) read(ctx context.Context) ([]core.Section, error) {
	if s.Stream != nil {
		return container.Read(ctx, s.Stream)
	}
	file, err := os.Open(s.Path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }() // Nothing was written, and a mapping outlives its descriptor.
	return container.Open(ctx, file)
}

// restore fills the loader from a snapshot, and returns the parts of the adapter's own sections.
func (l *Loader) restore(ctx context.Context, sections []core.Section) (map[string][][]byte, error) {
	own := map[string][][]byte{}
	// The core refuses whatever is required and known to neither.
	var others []core.Section
	for _, section := range sections {
		switch section.Name {
		case nodesSection, labelsSection, notationSection, originSection, numbersSection, graphsSection, quadsSection, followerSection, stateSection:
			if section.Version == sectionVersion {
				own[section.Name] = section.Parts
				continue
			}
		}
		others = append(others, section)
	}
	var group errgroup.Group
	group.Go(func() error { return l.restoreNames(own) })
	graph, err := core.Restore(ctx, others)
	if err := cmp.Or(err, group.Wait()); err != nil {
		return nil, err
	}
	if graph.Vertices() != l.nodes.Len() || graph.Labels() != l.labels.Len() {
		return nil, errors.New("its names do not match its graph")
	}
	l.restored = graph
	return own, nil
}

func (l *Loader) restoreNames(own map[string][][]byte) error {
	var saved origin
	_, hasNumbers := own[numbersSection]
	hasQuads := own[graphsSection] != nil || own[quadsSection] != nil
	for _, step := range []struct {
		section string
		needed  bool
		restore func(parts [][]byte) error
	}{
		{notationSection, true, func(parts [][]byte) error { return json.Unmarshal(bytes.Join(parts, nil), new(any)) }},
		{originSection, true, func(parts [][]byte) error { return json.Unmarshal(bytes.Join(parts, nil), &saved) }},
		{nodesSection, true, l.nodes.Restore},
		{labelsSection, true, l.labels.Restore},
		{numbersSection, hasNumbers, func(parts [][]byte) error { return l.numbers.Restore(parts, l.nodes.Len()) }},
		{graphsSection, hasQuads, l.graphs.Restore},
		{quadsSection, hasQuads, func(parts [][]byte) error {
			return l.quads.restore(parts, l.nodes.Len(), l.labels.Len(), l.graphs.Len())
		}},
	} {
		if !step.needed {
			continue
		}
		if err := step.restore(own[step.section]); err != nil {
			return fmt.Errorf("section %q: %w", step.section, err)
		}
	}
	l.version, l.only = saved.Version, saved.Only
	return nil
}
