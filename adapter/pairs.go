package adapter

import "context"

// Reachable says for each pair, in order, whether a path joins it.
func (s *Service) Reachable(ctx context.Context, query Query, pairs []Pair) ([]bool, Warnings, error) {
	r, err := s.begin(ctx, query, false)
	if err != nil {
		return nil, Warnings{}, err
	}
	reader := r.engine.Reader(ctx)
	defer reader.Close()
	answers := make([]bool, len(pairs))
	for i, pair := range pairs {
		if i%namesPerCheck == namesPerCheck-1 && ctx.Err() != nil {
			return nil, Warnings{}, ctx.Err()
		}
		from, to, err := r.ends(pair)
		switch {
		case err != nil:
		case from.known && to.known:
			answers[i], err = reader.Reachable(r.plan.query, from.vertex, to.vertex)
		default:
			answers[i] = r.joinedOutside(from, to)
		}
		if err != nil {
			return nil, Warnings{}, err
		}
	}
	return answers, r.warnings, nil
}

// Witness returns a shortest path that joins the pair.
func (s *Service) Witness(ctx context.Context, query Query, pair Pair) (Witness, Warnings, error) {
	r, err := s.begin(ctx, query, false)
	if err != nil {
		return Witness{}, Warnings{}, err
	}
	from, to, err := r.ends(pair)
	if err != nil {
		return Witness{}, Warnings{}, err
	}
	if !from.known || !to.known {
		return Witness{Found: r.joinedOutside(from, to)}, r.warnings, nil
	}
	reader := r.engine.Reader(ctx)
	defer reader.Close()
	path, found, err := reader.Witness(r.plan.query, from.vertex, to.vertex)
	if err != nil {
		return Witness{}, Warnings{}, err
	}
	witness := Witness{Found: found}
	if len(path) > 0 {
		witness.Edges = make([]Edge, len(path))
	}
	for i, edge := range path {
		if i%namesPerCheck == namesPerCheck-1 && ctx.Err() != nil {
			return Witness{}, Warnings{}, ctx.Err()
		}
		witness.Edges[i] = Edge{r.dataset.Name(edge.From), r.dataset.LabelName(edge.Label), r.dataset.Name(edge.To)}
	}
	return witness, r.warnings, nil
}
