package adapter

import (
	"context"
	"fmt"

	"github.com/lcr-adapter/lcr-adapter/adapter/internal/dataset"
	"github.com/lcr-adapter/lcr-adapter/adapter/internal/question"
	"github.com/lcr-adapter/lcr-adapter/adapter/internal/readstate"
	"github.com/lcr-adapter/lcr-adapter/core/memory"
)

// ask runs one question by name.
func (s *Service) ask(
	ctx context.Context, kind string, query Query, backward bool, answer func(context.Context, *question.Request[string]) error,
) (Receipt, error) {
	var request *question.Request[string]
	pick := func(ctx context.Context) (*readstate.State, error) {
		return s.store.AtLeast(ctx, query.AtLeast, query.Patience)
	}
	receipt, err := s.read(ctx, kind, pick, func(ctx context.Context, m *Moment) error {
		if err := s.gate.CheckBatch(len(query.Avoid), "nodes to avoid"); err != nil {
			return err
		}
		plan, err := m.state.Plans.Prepare(ctx, query.question(backward), m.state.Data, m.state.Engine)
		if err != nil {
			return err
		}
		request = plan.Request(m.Reader(), &s.gate)
		return answer(ctx, request)
	})
	if err == nil {
		receipt.Warnings = Warnings(request.Warnings)
	}
	return receipt, err
}

// Reachable says for each pair, in order, whether a path joins it.
func (s *Service) Reachable(ctx context.Context, query Query, pairs []Pair) (answers []bool, receipt Receipt, err error) {
	receipt, err = s.ask(ctx, "reachable", query, false, func(ctx context.Context, r *question.Request[string]) (err error) {
		answers, err = r.Reachable(ctx, len(pairs), func(i int) (string, string) { return pairs[i].From, pairs[i].To })
		return err
	})
	return answers, receipt, err
}

// Witness returns a shortest path that joins the pair.
func (s *Service) Witness(ctx context.Context, query Query, pair Pair) (Witness, Receipt, error) {
	var witness Witness
	receipt, err := s.ask(ctx, "witness", query, false, func(ctx context.Context, r *question.Request[string]) (err error) {
		witness.Found, err = r.Witness(ctx, pair.From, pair.To, func(from, label, to string) error {
			// The list is copied as it grows, and names from a snapshot are copies too.
			const edgeBytes = 3 * 48
			witness.Edges = append(witness.Edges, Edge{from, label, to})
			return memory.Charge(ctx, int64(edgeBytes+len(from)+len(label)+len(to)))
		})
		return err
	})
	if err != nil {
		return Witness{}, Receipt{}, err
	}
	return witness, receipt, nil
}

// Count returns the size of the set.
func (s *Service) Count(ctx context.Context, query Query, set Set) (count int, receipt Receipt, err error) {
	receipt, err = s.ask(ctx, "count", query, set.Backward, func(ctx context.Context, r *question.Request[string]) (err error) {
		count, err = r.Count(ctx, set.Nodes)
		return err
	})
	return count, receipt, err
}

// Reach passes each node of the set to yield once, in chunks and in no fixed order.
// A chunk is valid only during the call, though the names in it stay valid. A limit
// of zero means none. After an error, what was delivered is not the whole set.
func (s *Service) Reach(ctx context.Context, query Query, set Set, limit int, yield func(nodes []string) error) (Summary, error) {
	out := &question.Output[string]{Limit: limit, Yield: yield}
	return stream(ctx, s, "reach", query, set.Backward, out, func(ctx context.Context, r *question.Request[string]) error {
		return r.Reach(ctx, set.Nodes, out)
	})
}

// Between passes to yield each pair of a source and a target that a path joins,
// once. Chunks, order and limit are as for [Service.Reach].
func (s *Service) Between(ctx context.Context, query Query, sources, targets []string, limit int, yield func(pairs []Pair) error) (Summary, error) {
	out := &question.Output[Pair]{Limit: limit, Yield: yield}
	return stream(ctx, s, "between", query, false, out, func(ctx context.Context, r *question.Request[string]) error {
		return question.Between(ctx, r, sources, targets, func(from, to string) Pair { return Pair{from, to} }, out)
	})
}

// stream is ask for an answer that goes to out.
func stream[Result any](
	ctx context.Context, s *Service, kind string, query Query, backward bool, out *question.Output[Result],
	answer func(context.Context, *question.Request[string]) error,
) (Summary, error) {
	if out.Limit < 0 {
		return Summary{}, dataset.Invalid("limit", fmt.Errorf("%d is negative", out.Limit))
	}
	receipt, err := s.ask(ctx, kind, query, backward, answer)
	if err != nil {
		return Summary{}, err
	}
	return Summary{Count: out.Count, Truncated: out.Truncated, Receipt: receipt}, nil
}
