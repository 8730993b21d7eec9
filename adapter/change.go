package adapter

import (
	"context"
	"errors"
	"fmt"
	"unicode/utf8"

	"github.com/lcr-adapter/lcr-adapter/adapter/internal/admission"
	"github.com/lcr-adapter/lcr-adapter/adapter/internal/dataset"
	"github.com/lcr-adapter/lcr-adapter/adapter/internal/question"
	"github.com/lcr-adapter/lcr-adapter/adapter/internal/writer"
	"github.com/lcr-adapter/lcr-adapter/adapter/option"
)

// A Change is made whole or not at all. Its edges are in the source's notation.
// Removing a missing edge and adding a present one change nothing.
type Change struct {
	// Remove goes first, then Add.
	Add, Remove []Edge
}

// An EdgeNotation is a [Notation] with rules of its own for the edges of a [Change].
// Any other reads the ends as nodes, and the label as a path of one step.
type EdgeNotation interface {
	Notation
	// Edge turns a user's text into the names that a load would give to the [Loader].
	Edge(text Edge) (Edge, error)
}

// Change needs [Options.Writable]. It returns the version that has the change, once
// questions see it and, with a [State], once it is on disk.
//
// After [ErrStorage] no question sees the change, but a crash before the next
// successful one may bring it back, whole. After the context's error, or one about
// the request, it was not made. A change with more new labels than the graph can
// hold gets [ErrTooLarge].
func (s *Service) Change(ctx context.Context, change Change) (version string, err error) {
	err = s.gate.Run(ctx, "change", func(ctx context.Context) (tier string, err error) {
		record, err := s.validate(ctx, change)
		if err == nil {
			err = s.reserveChange(ctx, record)
		}
		if err == nil {
			version, err = s.writer.Submit(ctx, record)
		}
		return admission.NoTier, err
	})
	return version, err
}

// validate returns the record that the writer logs and applies.
func (s *Service) validate(ctx context.Context, change Change) (record []byte, err error) {
	switch {
	case s.follows:
		return nil, fmt.Errorf("%w: the sidecar follows a database, so make the change there", ErrReadOnly)
	case !s.options.Writable:
		return nil, fmt.Errorf("%w: the sidecar was started without %s", ErrReadOnly, option.Name("Options.Writable"))
	}
	if err := s.gate.CheckBatch(len(change.Add)+len(change.Remove), "edges"); err != nil {
		return nil, err
	}
	state, err := s.store.Peek()
	if err != nil {
		return nil, err
	}
	notation := (*Dataset)(state.Data).Notation()
	for _, part := range []struct {
		action writer.Action
		verb   string
		edges  []Edge
	}{{writer.Remove, "remove", change.Remove}, {writer.Add, "add", change.Add}} {
		for i, text := range part.edges {
			if i%question.NamesPerCheck == 0 && ctx.Err() != nil {
				return nil, ctx.Err()
			}
			edge, err := readEdge(notation, text)
			if err != nil {
				return nil, dataset.Invalid(fmt.Sprintf("edge %d to %s", i+1, part.verb), err)
			}
			record = writer.AppendEntry(record, part.action, edge.From, edge.Label, edge.To)
		}
	}
	return record, nil
}

func readEdge(notation Notation, text Edge) (edge Edge, err error) {
	if !utf8.ValidString(text.From) || !utf8.ValidString(text.Label) || !utf8.ValidString(text.To) {
		return Edge{}, errors.New("it is not UTF-8")
	}
	if own, has := notation.(EdgeNotation); has {
		return own.Edge(text)
	}
	if edge.From, err = notation.Node(text.From); err != nil {
		return Edge{}, fmt.Errorf("start %.200q: %w", text.From, err)
	}
	if edge.To, err = notation.Node(text.To); err != nil {
		return Edge{}, fmt.Errorf("end %.200q: %w", text.To, err)
	}
	step, err := notation.Path(text.Label)
	if err == nil && (step.Expr != nil || len(step.Forward.Labels) != 1 || len(step.Backward.Labels) > 0 || step.Forward.Except || step.Backward.Except || !step.NonEmpty || step.MaxHops != 1) {
		err = errors.New("it is a path, not one label")
	}
	if err != nil {
		return Edge{}, fmt.Errorf("label %.200q: %w", text.Label, err)
	}
	edge.Label = step.Forward.Labels[0]
	return edge, nil
}

// Reload reads the source again, makes the changes that were accepted so far on top of
// it, and swaps. The present graph answers and takes changes until then, and stays if
// the load fails or finds the source emptied, which [Status] then reports. A [Follower] is not reloaded.
func (s *Service) Reload(ctx context.Context) error {
	if s.follows {
		return fmt.Errorf("%w: the sidecar follows a database, and needs no reload", ErrReadOnly)
	}
	if s.source == nil {
		return fmt.Errorf("%w: the service has no source to read again", ErrReadOnly)
	}
	if err := s.WaitReady(ctx); err != nil {
		return err
	}
	return s.writer.Reload(ctx, loading(s.source, s.options.Load))
}
