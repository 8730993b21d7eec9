package core

import (
	"context"
	"errors"
	"sync"

	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
	"github.com/lcr-adapter/lcr-adapter/core/internal/ledger"
	"github.com/lcr-adapter/lcr-adapter/core/internal/metering"
	"github.com/lcr-adapter/lcr-adapter/core/internal/search"
)

// Reader asks an Engine questions on behalf of one goroutine. A function that
// receives results from a Reader must not ask that same Reader.
type Reader struct {
	answered Tiers
	// engine also keeps restored arrays valid: every question uses the Reader after its last read of them.
	engine *Engine
	ctx    context.Context // nil once closed
	meter  metering.Meter
	// sampler is the state of the random choice in addCost.
	sampler uint32

	workspace
	// lists and members hold the distinct sources and targets of a set question.
	lists   [2][]Vertex
	members dense.Bits
	// These hold the chunk that is passed to a yield function.
	vertices []Vertex
	edges    []Edge
	pairs    []Pair
	visits   []Visit

	// Under a memory limit, account is told that the reader holds so many bytes. It is nil until there are some.
	account    *ledger.Account
	held       int64
	ownAccount ledger.Account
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

// Reader returns a reader whose questions end when ctx does. Close it when done.
//
// Under a memory limit a question may wait for its arrays. If they find no room, its
// error and that of all later ones matches memory.ErrShort.
func (e *Engine) Reader(ctx context.Context) *Reader {
	var r *Reader
	pool := &e.readers
	pool.mu.Lock()
	// While memory is short, idle arrays are for the readers that wait.
	if last := len(pool.idle) - 1; last >= 0 && (!e.limited || !ledger.Contended()) {
		r, pool.idle = pool.idle[last], pool.idle[:last]
	}
	pool.mu.Unlock()
	if r == nil {
		r = new(Reader)
		r.workspace = e.newWorkspace(&r.meter)
	}
	r.engine, r.ctx = e, ctx
	r.overlaySearcher.SetGraph(e.current)
	r.meter.Bind(ctx)
	if e.limited {
		r.hold(r.bytes())
	}
	return r
}

// Answered counts the questions that the reader has been asked.
func (r *Reader) Answered() Tiers { return r.answered }

// Work measures what the reader's questions have cost, in about the steps of a search. Only
// the difference between two calls means anything, and pairs that need no search add little.
func (r *Reader) Work() int64 { return r.meter.Total() }

// Close adds the reader's questions to the engine's status and hands the
// reader back for reuse. It must not be used afterwards.
func (r *Reader) Close() {
	if r.ctx == nil {
		return
	}
	pool := &r.engine.readers
	pool.mu.Lock()
	defer pool.mu.Unlock()
	pool.answered = pool.answered.plus(r.answered)
	wanted := true
	if r.engine.limited {
		// A waiter that this wakes looks in the pool, and so must first get its lock.
		wanted = r.held > 0 || !ledger.Contended()
		r.hold(0)
	}
	r.answered, r.ctx, r.account = Tiers{}, nil, nil
	r.landmarks.Release()
	r.meter.Bind(context.Background())
	if wanted && len(pool.idle) < cap(pool.idle) {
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
	if q.waitsForView() {
		select {
		case <-r.engine.views.RequestEarly(q.entry):
		case <-r.ctx.Done():
			r.meter.Stopped()
		}
	}
	return q.plan.Load(), nil
}

func (r *Reader) check(vertices []Vertex) error {
	// slices.Chunk would move the caller's vertices to the heap.
	for ; len(vertices) > search.Chunk; vertices = vertices[search.Chunk:] {
		if err := r.check(vertices[:search.Chunk]); err != nil {
			return err
		}
	}
	if err := checkVertices(r.engine.current, vertices...); err != nil || !r.meter.Spend(len(vertices)) {
		return err
	}
	return r.meter.Err()
}

// startSearch counts a question for searchTier or overlayTier, and returns that tier's searcher and rules.
func (r *Reader) startSearch(q *Query, t tier) (*search.Searcher, *search.Rules) {
	r.answered.Search++
	if t == overlayTier {
		return r.overlaySearcher, &q.overlay.rules
	}
	return r.searcher, &q.rules
}

const (
	// Of the questions with less than cheapWork, only one in cheapSample is recorded,
	// so that readers seldom write to shared memory.
	cheapWork, cheapSample = 512, 32
	// viewSpeedup is the work that a view is taken to save for each vertex that it lists or sweeps.
	viewSpeedup = 4
)

// addCost tells the view cache the work of a question that no view answered.
func (r *Reader) addCost(q *Query, work int64) {
	if q.restricted || !r.engine.usesViews {
		return
	}
	questions := int64(1)
	if work < cheapWork {
		r.sampler = r.sampler*1664525 + 1013904223
		if r.sampler>>24%cheapSample != 0 {
			return
		}
		questions = cheapSample
	}
	// Where edges have changed, a view is of no use before the next rebuild.
	if q.entry.AddCost(questions, questions*work) && !q.overlay.always {
		r.engine.views.Request(q.entry)
	}
}
