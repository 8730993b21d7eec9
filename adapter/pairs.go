package adapter

import (
	"context"

	"github.com/lcr-adapter/lcr-adapter/adapter/internal/names"
	"github.com/lcr-adapter/lcr-adapter/core"
)

// pairsAtOnce have their names looked up together, and then their answers.
const pairsAtOnce = 256

// Reachable says for each pair, in order, whether a path joins it.
func (s *Service) Reachable(ctx context.Context, query Query, pairs []Pair) (answers []bool, receipt Receipt, err error) {
	receipt, err = s.ask(ctx, "reachable", query, false, func(ctx context.Context, r *request[string]) (err error) {
		answers, err = r.reachable(ctx, len(pairs), func(i int) (string, string) { return pairs[i].From, pairs[i].To })
		return err
	})
	return answers, receipt, err
}

func (r *request[Name]) reachable(ctx context.Context, count int, pair func(i int) (from, to Name)) ([]bool, error) {
	if err := r.limits.checkBatch(count, "pairs"); err != nil {
		return nil, err
	}
	answers := make([]bool, count)
	ends, vertices := make([]Name, 2*min(count, pairsAtOnce)), make([]core.Vertex, 2*min(count, pairsAtOnce))
	for first := 0; first < count; first += pairsAtOnce {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		group := answers[first:min(count, first+pairsAtOnce)]
		for i := range group {
			ends[2*i], ends[2*i+1] = pair(first + i)
		}
		r.findAll(ends[:2*len(group)], vertices)
		for i := range group {
			var err error
			if from, to := vertices[2*i], vertices[2*i+1]; from != names.Missing && to != names.Missing {
				group[i], err = r.reader.Reachable(r.plan.query, from, to)
			} else {
				group[i], err = r.joined(ends[2*i], ends[2*i+1])
			}
			if err != nil {
				return nil, err
			}
		}
	}
	return answers, nil
}

func (r *request[Name]) joined(source, target Name) (bool, error) {
	from, to, err := r.ends(source, target)
	if err != nil || !from.known || !to.known {
		return err == nil && r.joinedOutside(from, to), err
	}
	return r.reader.Reachable(r.plan.query, from.vertex, to.vertex)
}

// Witness returns a shortest path that joins the pair.
func (s *Service) Witness(ctx context.Context, query Query, pair Pair) (Witness, Receipt, error) {
	var witness Witness
	receipt, err := s.ask(ctx, "witness", query, false, func(ctx context.Context, r *request[string]) (err error) {
		witness.Found, err = r.witness(ctx, pair.From, pair.To, func(edge core.Edge) error {
			witness.Edges = append(witness.Edges, Edge{r.name(edge.From), r.dataset.LabelName(edge.Label), r.name(edge.To)})
			return nil
		})
		return err
	})
	if err != nil {
		return Witness{}, Receipt{}, err
	}
	return witness, receipt, nil
}

func (r *request[Name]) witness(ctx context.Context, source, target Name, yield func(core.Edge) error) (bool, error) {
	from, to, err := r.ends(source, target)
	if err != nil || !from.known || !to.known {
		return err == nil && r.joinedOutside(from, to), err
	}
	path, found, err := r.reader.Witness(r.plan.query, from.vertex, to.vertex)
	for i := 0; err == nil && i < len(path); i++ {
		if err = yield(path[i]); err == nil && i%namesPerCheck == namesPerCheck-1 {
			err = ctx.Err()
		}
	}
	return found && err == nil, err
}
