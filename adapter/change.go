package adapter

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"time"
	"unicode/utf8"
)

// ErrReadOnly means that the service takes no changes, or no reload.
var ErrReadOnly = errors.New("read-only")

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
// the request, it was not made.
func (s *Service) Change(ctx context.Context, change Change) (version string, err error) {
	ctx, done, err := s.Admit(ctx)
	if err != nil {
		return "", err
	}
	defer done()
	started := time.Now()
	version, err = s.change(ctx, change)
	s.observe(Call{Question: "change", Tier: noTier, Took: time.Since(started), Err: err})
	return version, s.options.Limits.explainDeadline(ctx, err)
}

func (s *Service) change(ctx context.Context, change Change) (string, error) {
	switch {
	case s.keeper == nil:
		return "", fmt.Errorf("%w: the sidecar follows a database, so make the change there", ErrReadOnly)
	case !s.options.Writable:
		return "", fmt.Errorf("%w: the sidecar was started without --writable", ErrReadOnly)
	}
	if err := s.options.Limits.checkBatch(len(change.Add)+len(change.Remove), "edges"); err != nil {
		return "", err
	}
	current, err := s.state()
	if err != nil {
		return "", err
	}
	record, err := encodeChange(ctx, current.dataset.notation, change)
	if err != nil {
		return "", err
	}
	return s.keeper.write(ctx, record)
}

// A change is logged as one entry for each edge, in the order in which they are applied:
//
//	| 0: remove, 1: add | start | label | end |     each name after its length as a uvarint
const removal, addition = 0, 1

func appendEntry(record []byte, action byte, edge Edge) []byte {
	record = append(record, action)
	for _, name := range [...]string{edge.From, edge.Label, edge.To} {
		record = append(binary.AppendUvarint(record, uint64(len(name))), name...)
	}
	return record
}

func encodeChange(ctx context.Context, notation Notation, change Change) (record []byte, err error) {
	for action, edges := range [...][]Edge{removal: change.Remove, addition: change.Add} {
		for i, text := range edges {
			if i%namesPerCheck == 0 && ctx.Err() != nil {
				return nil, ctx.Err()
			}
			edge, err := readEdge(notation, text)
			if err != nil {
				return nil, invalid(fmt.Sprintf("edge %d to %s", i+1, [...]string{removal: "remove", addition: "add"}[action]), err)
			}
			record = appendEntry(record, byte(action), edge)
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
	if err == nil && (len(step.Forward.Labels) != 1 || len(step.Backward.Labels) > 0 || step.Forward.Except || step.Backward.Except || !step.NonEmpty || step.MaxHops != 1) {
		err = errors.New("it is a path, not one label")
	}
	if err != nil {
		return Edge{}, fmt.Errorf("label %.200q: %w", text.Label, err)
	}
	edge.Label = step.Forward.Labels[0]
	return edge, nil
}

// decodeChange passes on the entries of a record. The names are valid during the call.
func decodeChange(record []byte, entry func(action byte, from, label, to []byte)) error {
	for len(record) > 0 {
		action := record[0]
		record = record[1:]
		var names [3][]byte
		for i := range names {
			length, width := binary.Uvarint(record)
			if action > addition || width <= 0 || length > uint64(len(record)-width) {
				return errors.New("its record is malformed")
			}
			names[i], record = record[width:][:length], record[width:][length:]
		}
		entry(action, names[0], names[1], names[2])
	}
	return nil
}
