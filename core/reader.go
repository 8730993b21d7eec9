package core

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"sync"

	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
	"github.com/lcr-adapter/lcr-adapter/core/internal/landmark"
	"github.com/lcr-adapter/lcr-adapter/core/internal/pace"
	"github.com/lcr-adapter/lcr-adapter/core/internal/search"
	"github.com/lcr-adapter/lcr-adapter/core/internal/view"
)

// Reader asks an Engine questions on behalf of one goroutine. A function that
// receives results from a Reader must not ask that same Reader.
type Reader struct {
	answered Tiers
	// engine also keeps restored arrays valid: every question uses the Reader after its last read of them.
	engine *Engine
	ctx    context.Context // nil once closed
	meter  pace.Meter
	// dice decides which cheap questions are charged to their label set.
	dice uint32

	// searcher walks the indexed graph, and detoured the current one.
	searcher, detoured *search.Searcher
	views              *view.Walker
	landmarks          *landmark.Walker
	guide              guide
	// lists and members hold the distinct sources and targets of a set question.
	lists   [2][]Vertex
	members dense.Bits
	pairs   []Pair
	visits  []Visit
}

// readerPool keeps closed readers. Unlike a sync.Pool it keeps them through a
// garbage collection, as their arrays are as long as the graph.
type readerPool struct {
	mu       sync.Mutex
	idle     []*Reader
	answered Tiers
}

func (p *readerPool) totals() Tiers {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.answered
}

func (p *readerPool) add(answered Tiers) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.answered.View += answered.View
	p.answered.Landmarks += answered.Landmarks
	p.answered.Search += answered.Search
}

// Reader returns a reader whose questions end when ctx does. Close it when done.
func (e *Engine) Reader(ctx context.Context) *Reader {
	var r *Reader
	pool := &e.readers
	pool.mu.Lock()
	if last := len(pool.idle) - 1; last >= 0 {
		r, pool.idle = pool.idle[last], pool.idle[:last]
	}
	pool.mu.Unlock()
	if r == nil {
		r = new(Reader)
		r.searcher, r.detoured = search.New(e.graph, &r.meter), search.New(e.graph, &r.meter)
		r.views, r.landmarks = view.NewWalker(&r.meter), landmark.NewWalker(&r.meter)
	}
	r.engine, r.ctx = e, ctx
	r.detoured.Follow(e.current)
	r.meter.Bind(ctx)
	return r
}

// Answered counts the questions that the reader has been asked.
func (r *Reader) Answered() Tiers { return r.answered }

// Work measures what the reader's questions have cost, in about the steps of a search. Only
// the difference between two calls means anything, and pairs settled at a glance add little.
func (r *Reader) Work() int64 { return r.meter.Total() }

// Close adds the reader's questions to the engine's status and hands the
// reader back for reuse. It must not be used afterwards.
func (r *Reader) Close() {
	if r.ctx == nil {
		return
	}
	pool := &r.engine.readers
	pool.add(r.answered)
	r.answered, r.ctx, r.guide.plan = Tiers{}, nil, nil
	r.meter.Bind(context.Background())

	pool.mu.Lock()
	defer pool.mu.Unlock()
	if len(pool.idle) < cap(pool.idle) {
		pool.idle = append(pool.idle, r)
	}
}

var errForeignQuery = errors.New("the query was prepared by another engine")

// begin checks a question and returns its plan.
func (r *Reader) begin(q *Query, vertices ...Vertex) (*plan, error) {
	if q.engine != r.engine {
		return nil, errForeignQuery
	}
	if r.meter.Stopped() {
		return nil, r.meter.Err()
	}
	if err := r.check(vertices); err != nil {
		return nil, err
	}
	return r.planOf(q), nil
}

func (r *Reader) check(vertices []Vertex) error {
	for ; len(vertices) > 0; vertices = vertices[min(len(vertices), search.Chunk):] {
		part := vertices[:min(len(vertices), search.Chunk)]
		if err := checkVertices(r.engine.current, part...); err != nil || r.meter.Spend(len(part)) {
			return cmp.Or(err, r.meter.Err())
		}
	}
	return nil
}

// planOf returns the query's plan. Only the Views index waits for a view, and
// only the first time that a label set is asked about.
func (r *Reader) planOf(q *Query) *plan {
	if r.engine.waitsForViews && q.set.due.Load() == 0 && !q.bounded && !q.detour.always {
		select {
		case <-r.engine.want(q.set):
		case <-r.ctx.Done():
			r.meter.Stopped()
		}
	}
	return q.slot.Load()
}

// Cheap questions are charged by sample, so that readers seldom write to shared memory.
const (
	cheapWork   = 512
	cheapSample = 32
)

// charge adds the work of a question that had no view to its label set.
func (r *Reader) charge(q *Query, work int64) {
	if q.bounded || !r.engine.usesViews {
		return
	}
	weight := int64(1)
	if work < cheapWork {
		if r.dice = r.dice*1664525 + 1013904223; r.dice>>24%cheapSample != 0 {
			return
		}
		weight = cheapSample
	}
	q.set.asked.Add(weight)
	// Where edges have changed, a view is of no use before the next rebuild.
	if q.set.worth.Add(weight*work) >= q.set.due.Load() && !q.detour.always {
		r.engine.want(q.set)
	}
}

// chunker collects results in one of a reader's buffers, and passes them to yield in full chunks.
type chunker[T any] struct {
	meter  *pace.Meter
	buffer *[]T
	yield  func([]T) error
}

func newChunker[T any](r *Reader, buffer *[]T, yield func([]T) error) chunker[T] {
	*buffer = slices.Grow((*buffer)[:0], search.Chunk)
	return chunker[T]{&r.meter, buffer, yield}
}

func (c *chunker[T]) add(result T) error {
	*c.buffer = append(*c.buffer, result)
	if len(*c.buffer) < search.Chunk {
		return nil
	}
	return c.flush()
}

func (c *chunker[T]) flush() error {
	chunk := *c.buffer
	*c.buffer = chunk[:0]
	if c.meter.Stopped() || len(chunk) == 0 {
		return c.meter.Err()
	}
	return c.yield(chunk)
}
