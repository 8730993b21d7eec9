package adapter

import (
	"context"
	"fmt"

	"github.com/lcr-adapter/lcr-adapter/core"
)

// namesPerCheck is how many names a request resolves between looks at its context.
const namesPerCheck = 1024

// A request is one call of a Service: one graph, one plan, and the warnings so far.
// Its nodes have names of one type, text or numbers.
type request[Name comparable] struct {
	*state
	limits *Limits
	reader *core.Reader
	plan   *plan[Name]
	find   finder[Name]
	// findAll is faster, and gives [names.Missing] for whatever find must look at.
	findAll  func([]Name, []core.Vertex)
	name     func(core.Vertex) Name
	warnings Warnings
}

// A node is what a caller names, whether or not the graph has it.
type node[Name comparable] struct {
	name   Name
	vertex core.Vertex
	known  bool
}

type finder[Name comparable] func(Name, *Warnings) (node[Name], error)

// ask runs one question by name.
func (s *Service) ask(ctx context.Context, question string, query Query, backward bool, answer func(context.Context, *request[string]) error) (Receipt, error) {
	r := &request[string]{limits: &s.options.Limits}
	pick := func(ctx context.Context) (*state, error) { return s.atLeast(ctx, query.AtLeast, query.Patience) }
	receipt, err := s.call(ctx, question, pick, func(ctx context.Context, m *Moment) (err error) {
		if err := r.limits.checkBatch(len(query.Avoid), "nodes to avoid"); err != nil {
			return err
		}
		if r.plan, err = m.state.plan(query, backward); err != nil {
			return err
		}
		r.state, r.reader, r.find, r.name = m.state, m.Reader(), m.state.dataset.node, m.state.dataset.Name
		r.findAll = m.state.dataset.nodes.FindAll
		r.warnings.Merge(r.plan.warnings)
		return answer(ctx, r)
	})
	if err == nil {
		receipt.Warnings = r.warnings
	}
	return receipt, err
}

func (d *Dataset) node(text string, warnings *Warnings) (node[string], error) {
	name, err := d.notation.Node(text)
	if err != nil {
		return node[string]{}, invalid(fmt.Sprintf("node %.200q", text), err)
	}
	vertex, known := d.nodes.Find(name)
	if !known {
		warnings.addUnknownNode(name)
	}
	return node[string]{name: name, vertex: vertex, known: known}, nil
}

func (r *request[Name]) ends(source, target Name) (from, to node[Name], err error) {
	if from, err = r.find(source, &r.warnings); err == nil {
		to, err = r.find(target, &r.warnings)
	}
	return from, to, err
}

// joinedOutside answers for a pair of which the graph lacks at least one end.
func (r *request[Name]) joinedOutside(from, to node[Name]) bool {
	return from.name == to.name && r.plan.allowsEmptyPath(from.name)
}

// nodes resolves a list. Of the nodes that the graph lacks, it returns those that
// reach themselves, each once.
func (r *request[Name]) nodes(ctx context.Context, texts []Name) (vertices []core.Vertex, outside []Name, err error) {
	if err := r.limits.checkBatch(len(texts), "nodes in a list"); err != nil {
		return nil, nil, err
	}
	vertices = make([]core.Vertex, 0, len(texts))
	seen := map[Name]bool{}
	for i, text := range texts {
		if i%namesPerCheck == 0 && ctx.Err() != nil {
			return nil, nil, ctx.Err()
		}
		each, err := r.find(text, &r.warnings)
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
