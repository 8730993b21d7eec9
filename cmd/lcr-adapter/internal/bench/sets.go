package bench

import (
	"context"
	"errors"

	"github.com/lcr-adapter/lcr-adapter/core"
)

// setQuestion is a source with the size and the sum of what it reaches.
type setQuestion struct {
	path   *core.Path
	source []core.Vertex
	size   int
	sum    uint32
}

const (
	maxSets     = 200
	maxSetTries = 2000
)

// largeSets picks sources of recurring paths that reach at least a tenth of the graph.
func largeSets(ctx context.Context, g *core.Graph, questions []Question) ([]setQuestion, error) {
	var sets []setQuestion
	isRecurring := recurring(questions)
	err := withBFS(ctx, g, func(engine *core.Engine, reader *core.Reader) error {
		for _, q := range questions[:min(len(questions), maxSetTries)] {
			if !isRecurring[q.Path] || len(sets) == maxSets {
				continue
			}
			query, err := engine.Prepare(*q.Path)
			if err != nil {
				return err
			}
			set := setQuestion{path: q.Path, source: []core.Vertex{q.From}}
			if set.size, set.sum, err = sumSet(reader, query, set.source); err != nil {
				return err
			}
			if 10*set.size >= g.Vertices() {
				sets = append(sets, set)
			}
		}
		return nil
	})
	if err == nil && len(sets) == 0 {
		err = errors.New("cannot time sets: no recurring path reaches a tenth of the graph")
	}
	return sets, err
}

func withBFS(ctx context.Context, g *core.Graph, use func(*core.Engine, *core.Reader) error) error {
	engine, err := core.NewEngine(g, core.Options{Index: core.BFS})
	if err != nil {
		return err
	}
	defer engine.Close()
	reader := engine.Reader(ctx)
	defer reader.Close()
	return use(engine, reader)
}

// sumSet reads every vertex of a set, as any user of it would.
func sumSet(r *core.Reader, query *core.Query, source []core.Vertex) (size int, sum uint32, err error) {
	err = r.Reach(query, source, func(chunk []core.Vertex) error {
		var part uint32
		for _, v := range chunk {
			part += v
		}
		size, sum = size+len(chunk), sum+part
		return nil
	})
	return size, sum, err
}

func countTask(queries map[*core.Path]*core.Query, sets []setQuestion) task {
	return taskOfSets(queries, sets, func(r *core.Reader, query *core.Query, set *setQuestion) (bool, error) {
		size, err := r.Count(query, set.source)
		return size == set.size, err
	})
}

func setTask(queries map[*core.Path]*core.Query, sets []setQuestion) task {
	return taskOfSets(queries, sets, func(r *core.Reader, query *core.Query, set *setQuestion) (bool, error) {
		size, sum, err := sumSet(r, query, set.source)
		return size == set.size && sum == set.sum, err
	})
}

func taskOfSets(queries map[*core.Path]*core.Query, sets []setQuestion, isRight func(*core.Reader, *core.Query, *setQuestion) (bool, error)) task {
	return task{size: len(sets), pass: func(r *core.Reader) (wrong int, err error) {
		for i := range sets {
			right, err := isRight(r, queries[sets[i].path], &sets[i])
			if err != nil {
				return 0, err
			}
			if !right {
				wrong++
			}
		}
		return wrong, nil
	}}
}
