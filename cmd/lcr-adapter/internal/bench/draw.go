package bench

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/lcr-adapter/lcr-adapter/core"
)

// Question is one pair with its path and the right answer.
type Question struct {
	Path     *core.Path // shared by questions with the same path
	From, To core.Vertex
	Want     bool
}

const (
	perSource        = 10  // the most true, and the most false questions from one search
	maxFailedSources = 300 // sources in a row that give no question, before the difficulty is halved
)

// Draw makes questions as the LI+ paper does: for label sets of a quarter of
// the labels and of all but two, count true and count false ones each. A
// question counts only if a breadth-first search visits at least d vertices
// before it knows the answer, d being drawn for each source between
// 50 + log₂ n and 50 + n/50. Where a graph has too few such questions, d is
// lowered; where it has none of a kind at all, fewer are returned.
func Draw(ctx context.Context, g *core.Graph, count int, seed uint64, progress func(stage string, done, total int64)) ([]Question, error) {
	if g.Edges() == 0 {
		return nil, errors.New("cannot draw queries: the graph has no edges")
	}
	d := sampler{graph: g, random: rand.New(rand.NewPCG(seed, 1)), paths: map[string]*core.Path{}, drawn: map[Question]bool{}, reached: make([]bool, g.Vertices())}
	err := withBFS(ctx, g, func(engine *core.Engine, reader *core.Reader) error {
		d.engine, d.reader = engine, reader
		for _, size := range []int{max(1, g.Labels()/4), max(1, g.Labels()-2)} {
			missing := map[bool]int{true: count, false: count}
			for halvings, failed := 0, 0; missing[true]+missing[false] > 0 && (50+g.Vertices()/50)>>halvings > 0; {
				before := len(d.questions)
				if err := d.fromOneSource(size, halvings, missing); err != nil {
					return err
				}
				failed++
				if len(d.questions) > before {
					failed = 0
				} else if failed == maxFailedSources {
					halvings, failed = halvings+1, 0
				}
				progress("sampler queries", int64(len(d.questions)), int64(4*count))
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	// Questions from one source would otherwise find its data in the cache.
	d.random.Shuffle(len(d.questions), func(i, j int) { d.questions[i], d.questions[j] = d.questions[j], d.questions[i] })
	return d.questions, nil
}

type sampler struct {
	graph     *core.Graph
	engine    *core.Engine
	reader    *core.Reader
	random    *rand.Rand
	paths     map[string]*core.Path
	order     []core.Vertex // the vertices of the last search, in the order of its visits
	reached   []bool
	questions []Question
	drawn     map[Question]bool
}

func (d *sampler) fromOneSource(size, halvings int, missing map[bool]int) error {
	n := d.graph.Vertices()
	labels := make([]core.Label, size)
	for i, label := range d.random.Perm(d.graph.Labels())[:size] {
		labels[i] = core.Label(label)
	}
	path, from := d.pathOf(labels), core.Vertex(d.random.IntN(n))
	if err := d.search(path, from); err != nil {
		return err
	}
	low := 50 + int(math.Log2(float64(n)))
	difficulty := max(1, (low+d.random.IntN(max(1, 50+n/50-low)))>>halvings)
	if len(d.order) < difficulty {
		return nil
	}
	add := func(to core.Vertex, want bool) {
		if q := (Question{path, from, to, want}); missing[want] > 0 && !d.drawn[q] {
			d.drawn[q] = true
			d.questions = append(d.questions, q)
			missing[want]--
		}
	}
	for range perSource {
		if far := d.order[difficulty:]; len(far) > 0 {
			add(far[d.random.IntN(len(far))], true)
		}
		if len(d.order) < n {
			to := d.random.IntN(n)
			for d.reached[to] {
				to = d.random.IntN(n)
			}
			add(core.Vertex(to), false)
		}
	}
	return nil
}

// pathOf gives equal sets of labels the same Path.
func (d *sampler) pathOf(labels []core.Label) *core.Path {
	slices.Sort(labels)
	key := fmt.Sprint(labels)
	if d.paths[key] == nil {
		d.paths[key] = &core.Path{Forward: core.LabelSet{Labels: labels}}
	}
	return d.paths[key]
}

func (d *sampler) search(path *core.Path, from core.Vertex) error {
	for _, v := range d.order {
		d.reached[v] = false
	}
	d.order = d.order[:0]
	query, err := d.engine.Prepare(*path)
	if err != nil {
		return err
	}
	return d.reader.Reach(query, []core.Vertex{from}, func(chunk []core.Vertex) error {
		d.order = append(d.order, chunk...)
		for _, v := range chunk {
			d.reached[v] = true
		}
		return nil
	})
}
