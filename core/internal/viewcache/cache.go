// Package viewcache decides which paths have a view, and builds those views.
//
// A subject gets a view when its questions have cost as much as building it would, so at worst
// half of the work is wasted. When memory is short, a new view evicts only views that save
// clearly less work for each byte and second. Pinned views are never evicted for another.
//
// For each subject the cache publishes a plan of the caller's type P, and replaces it whenever
// the view comes or goes. Questions load the plan and report their work without a lock.
// A Cache and its entries are safe for any number of goroutines.
package viewcache

import (
	"context"
	"sync"
	"sync/atomic"

	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
)

// A Planner returns the plans for a subject whose view is v, which may be nil, and for
// its reverse. It runs under the cache's lock, so it must not call the cache.
type Planner[P any] func(subject Subject, v View) (forward, reverse *P)

// Cache holds the views of one graph.
type Cache[P any] struct {
	graph  *graph.Graph
	memory int64
	// keep and report are what Limit was given.
	keep   int64
	report func(error)

	// background ends at Close, and builder is the goroutine that serves the queue.
	background context.Context
	stop       context.CancelFunc
	builder    sync.WaitGroup

	// mu guards the rest.
	mu              sync.Mutex
	planner         Planner[P]
	reserved        int64 // the part of memory that other indexes hold
	entries         table[P]
	resident, queue []*Entry[P]
	building        bool
	earlyViews      int // how many more RequestEarly may grant
	built, evicted  int64
}

// New returns an empty cache with a memory budget in bytes. Only an eager cache grants
// early requests. The caller must call Close.
func New[P any](g *graph.Graph, memory int64, eager bool, planner Planner[P]) *Cache[P] {
	c := &Cache[P]{graph: g, memory: memory, report: func(error) {}, planner: planner}
	if eager {
		c.earlyViews = mostEarlyViews
	}
	c.background, c.stop = context.WithCancel(context.Background())
	return c
}

// Limit makes requested builds leave so much of the process's memory limit free. After each, report
// is told why it found no room, or nil. It must be called before any request.
func (c *Cache[P]) Limit(keep int64, report func(shortage error)) { c.keep, c.report = keep, report }

// Close cancels the building of requested views and waits until it has stopped. The views stay in use.
func (c *Cache[P]) Close() {
	c.mu.Lock()
	c.stop()
	c.mu.Unlock()
	c.builder.Wait()
}

// Lookup returns the entry of a subject, and where its plan is published.
func (c *Cache[P]) Lookup(subject Subject) (*Entry[P], *atomic.Pointer[P]) {
	c.mu.Lock()
	defer c.mu.Unlock()
	subject, reversed := subject.oriented()
	key := subject.key()
	e := c.entries.byKey[key].Value()
	if e == nil {
		e = &Entry[P]{subject: subject}
		e.buildCost, e.bytes = subject.estimate(c.graph)
		e.resetBenefit()
		if e.buildCost < tinyBuildCost {
			e.asked.Store(1)
		}
		c.entries.add(key, e)
		c.publish(e)
	}
	return e, &e.plans[dense.One(reversed)]
}

func (c *Cache[P]) publish(e *Entry[P]) {
	forward, reverse := c.planner(e.subject, e.view)
	e.plans[0].Store(forward)
	e.plans[1].Store(reverse)
}

// Replan is for when other indexes are put in use. It reserves memory for them in place
// of what was reserved before, evicts views to make room, and replaces every plan.
func (c *Cache[P]) Replan(reserved int64, planner Planner[P]) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.reserved, c.planner = reserved, planner
	c.makeRoom(0)
	for e := range c.entries.all() {
		c.publish(e)
	}
}

// EvictAll evicts every view, the pinned ones too.
func (c *Cache[P]) EvictAll() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.evict(c.resident)
}

// Resident is a view with the subject that it serves.
type Resident struct {
	Subject
	View   View
	Bytes  int64
	Pinned bool
}

// Describe returns the entry's subject and its view, which may be nil.
func (c *Cache[P]) Describe(e *Entry[P]) Resident {
	c.mu.Lock()
	defer c.mu.Unlock()
	return Resident{e.subject, e.view, e.bytes, e.pinned}
}

// Status describes a cache at one moment.
type Status struct {
	Views              []Resident // the oldest first
	Bytes, PinnedBytes int64
	Built, Evicted     int64
	Building           bool
}

// Status describes the cache now.
func (c *Cache[P]) Status() Status {
	c.mu.Lock()
	defer c.mu.Unlock()
	s := Status{Built: c.built, Evicted: c.evicted, Building: c.building}
	for _, e := range c.resident {
		s.Views, s.Bytes = append(s.Views, Resident{e.subject, e.view, e.bytes, e.pinned}), s.Bytes+e.bytes
		if e.pinned {
			s.PinnedBytes += e.bytes
		}
	}
	return s
}

// Recurring lists the subjects that have used their view, or have cost as much as building one.
func (c *Cache[P]) Recurring() (subjects []Subject) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for e := range c.entries.all() {
		if benefit := e.benefit.Load(); benefit >= e.buildCost || e.view != nil && benefit > 0 {
			subjects = append(subjects, e.subject)
		}
	}
	return subjects
}
