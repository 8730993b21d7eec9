package adapter

import (
	"context"
	"fmt"

	"github.com/lcr-adapter/lcr-adapter/core"
)

// namesPerCheck is how many names a request resolves between looks at its context.
const namesPerCheck = 1024

// A request is one call of a Service: one graph, one plan, and the warnings so far.
type request struct {
	*state
	plan     *plan
	warnings Warnings
}

// A node is what a user's text names, whether or not the graph has it.
type node struct {
	name   string
	vertex core.Vertex
	known  bool
}

func (s *Service) begin(ctx context.Context, query Query, backward bool) (request, error) {
	if err := ctx.Err(); err != nil {
		return request{}, err
	}
	current, err := s.state()
	if err != nil {
		return request{}, err
	}
	plan, err := current.plan(query, backward)
	if err != nil {
		return request{}, err
	}
	r := request{state: current, plan: plan}
	r.warnings.Merge(plan.warnings)
	return r, nil
}

func (d *Dataset) node(text string, warnings *Warnings) (node, error) {
	name, err := d.notation.Node(text)
	if err != nil {
		return node{}, invalid(fmt.Sprintf("node %.200q", text), err)
	}
	vertex, known := d.nodes.Find(name)
	if !known {
		warnings.addUnknownNode(name)
	}
	return node{name: name, vertex: vertex, known: known}, nil
}

func (r *request) ends(pair Pair) (from, to node, err error) {
	if from, err = r.dataset.node(pair.From, &r.warnings); err == nil {
		to, err = r.dataset.node(pair.To, &r.warnings)
	}
	return from, to, err
}

// joinedOutside answers for a pair of which the graph lacks at least one end.
func (r *request) joinedOutside(from, to node) bool {
	return from.name == to.name && r.plan.allowsEmptyPath(from.name)
}

// nodes resolves a list. Of the nodes that the graph lacks, it returns those that
// reach themselves, each once.
func (r *request) nodes(ctx context.Context, texts []string) (vertices []core.Vertex, outside []string, err error) {
	vertices = make([]core.Vertex, 0, len(texts))
	seen := map[string]bool{}
	for i, text := range texts {
		if i%namesPerCheck == 0 && ctx.Err() != nil {
			return nil, nil, ctx.Err()
		}
		each, err := r.dataset.node(text, &r.warnings)
		switch {
		case err != nil:
			return nil, nil, err
		case each.known:
			vertices = append(vertices, each.vertex)
		case !seen[each.name] && r.plan.allowsEmptyPath(each.name):
			seen[each.name] = true
			outside = append(outside, each.name)
		}
	}
	return vertices, outside, nil
}

func checkLimit(limit int) error {
	if limit < 0 {
		return invalid("limit", fmt.Errorf("%d is negative", limit))
	}
	return nil
}
