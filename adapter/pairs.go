package adapter

import (
	"context"

	"github.com/lcr-adapter/lcr-adapter/core"
)

// Reachable says for each pair, in order, whether a path joins it.
func (s *Service) Reachable(ctx context.Context, query Query, pairs []Pair) ([]bool, Warnings, error) {
	r, err := s.begin(ctx, query, false)
	if err != nil {
		return nil, Warnings{}, err
	}
	answers, err := r.reachable(ctx, len(pairs), func(i int) (string, string) { return pairs[i].From, pairs[i].To })
	if err != nil {
		return nil, Warnings{}, err
	}
	return answers, r.warnings, nil
}

func (r *request[Name]) reachable(ctx context.Context, count int, pair func(i int) (from, to Name)) ([]bool, error) {
	reader := r.engine.Reader(ctx)
	defer reader.Close()
	answers := make([]bool, count)
	for i := range answers {
		if i%namesPerCheck == namesPerCheck-1 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		from, to, err := r.ends(pair(i))
		switch {
		case err != nil:
		case from.known && to.known:
			answers[i], err = reader.Reachable(r.plan.query, from.vertex, to.vertex)
		default:
			answers[i] = r.joinedOutside(from, to)
		}
		if err != nil {
			return nil, err
		}
	}
	return answers, nil
}

// Witness returns a shortest path that joins the pair.
func (s *Service) Witness(ctx context.Context, query Query, pair Pair) (Witness, Warnings, error) {
	r, err := s.begin(ctx, query, false)
	if err != nil {
		return Witness{}, Warnings{}, err
	}
	var witness Witness
	witness.Found, err = r.witness(ctx, pair.From, pair.To, func(edge core.Edge) error {
		witness.Edges = append(witness.Edges, Edge{r.name(edge.From), r.dataset.LabelName(edge.Label), r.name(edge.To)})
		return nil
	})
	if err != nil {
		return Witness{}, Warnings{}, err
	}
	return witness, r.warnings, nil
}

func (r *request[Name]) witness(ctx context.Context, source, target Name, yield func(core.Edge) error) (bool, error) {
	from, to, err := r.ends(source, target)
	if err != nil || !from.known || !to.known {
		return err == nil && r.joinedOutside(from, to), err
	}
	reader := r.engine.Reader(ctx)
	defer reader.Close()
	path, found, err := reader.Witness(r.plan.query, from.vertex, to.vertex)
	for i := 0; err == nil && i < len(path); i++ {
		if err = yield(path[i]); err == nil && i%namesPerCheck == namesPerCheck-1 {
			err = ctx.Err()
		}
	}
	return found && err == nil, err
}
