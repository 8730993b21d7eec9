package viewcache

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/lcr-adapter/lcr-adapter/core/internal/ledger"
)

// evictionMargin is how many times its rate a view needs to evict another. It
// keeps views of about equal benefit from evicting each other in turn.
const evictionMargin = 4

// Request queues the entry for a view. The returned channel is closed when the
// view is in use or has been refused.
func (c *Cache[P]) Request(e *Entry[P]) <-chan struct{} {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.request(e)
}

// mostEarlyViews bounds the waste if many steps each come only a few times.
const mostEarlyViews = 32

// RequestEarly is Request for a step that is due early, and has not cost as much as its view yet.
// It is refused at once when mostEarlyViews have been granted.
func (c *Cache[P]) RequestEarly(e *Entry[P]) <-chan struct{} {
	c.mu.Lock()
	defer c.mu.Unlock()
	if e.view == nil && e.decided == nil {
		if c.earlyViews == 0 {
			refused := make(chan struct{})
			close(refused)
			return refused
		}
		c.earlyViews--
	}
	return c.request(e)
}

func (c *Cache[P]) request(e *Entry[P]) <-chan struct{} {
	if e.decided != nil {
		return e.decided
	}
	e.threshold.Store(never)
	decided := make(chan struct{})
	if e.view != nil || c.background.Err() != nil {
		close(decided)
		return decided
	}
	e.decided, c.queue = decided, append(c.queue, e)
	if !c.building {
		c.building = true
		c.builder.Go(c.serveQueue)
	}
	return decided
}

// serveQueue builds one view at a time, so that questions keep the other cores.
func (c *Cache[P]) serveQueue() {
	c.mu.Lock()
	defer c.mu.Unlock()
	for len(c.queue) > 0 {
		e := c.queue[0]
		c.queue = c.queue[1:]
		var built View
		if e.view == nil && c.fits(e) {
			c.mu.Unlock()
			built = c.build(e.subject)
			c.mu.Lock()
		}
		// Pin may have installed a view meanwhile.
		if e.view == nil {
			c.admit(e, built)
		}
		close(e.decided)
		e.decided = nil
	}
	c.building = false
}

// build returns nil after Close, for a product that is too large, or if the memory limit has no room.
func (c *Cache[P]) build(subject Subject) View {
	account := &ledger.Account{Context: c.background, Keep: c.keep, Background: true}
	defer account.Close()
	built, _ := subject.Build(account, c.graph)
	c.report(account.Refusal())
	return built
}

// admit puts a view in use if it fits. If it does not, or is nil, the entry must
// cost twice as much before its next request.
func (c *Cache[P]) admit(e *Entry[P], built View) {
	if built != nil {
		e.bytes = built.Bytes()
	}
	if built != nil && c.fits(e) {
		c.makeRoom(e.bytes)
		c.install(e, built)
		return
	}
	e.buildCost = min(2*e.buildCost, never/4)
	e.resetBenefit()
	// Halving both the benefit and the age keeps a view's rate, but gives its past less
	// weight. So a view that is no longer used can soon be evicted.
	for _, resident := range c.resident {
		resident.benefit.Add(-resident.benefit.Load() / 2)
		resident.since = resident.since.Add(time.Since(resident.since) / 2)
	}
}

func (c *Cache[P]) install(e *Entry[P], v View) {
	e.view, e.bytes = v, v.Bytes()
	e.threshold.Store(never)
	e.saving.Store(1 + e.benefit.Load()/max(1, e.questions.Load()))
	c.resident = append(c.resident, e)
	c.built++
	c.publish(e)
}

// fits reports whether there is room for the entry's view, once the views that it may evict are gone.
func (c *Cache[P]) fits(e *Entry[P]) bool {
	_, enough := c.victims(e.bytes, e.rate()/evictionMargin)
	return enough
}

// makeRoom evicts views until so many bytes are free, or only pinned views are left.
func (c *Cache[P]) makeRoom(bytes int64) {
	victims, _ := c.victims(bytes, math.MaxFloat64)
	c.evict(victims)
}

func (c *Cache[P]) evict(victims []*Entry[P]) {
	for _, e := range victims {
		e.view, e.pinned = nil, false
		e.resetBenefit()
		c.evicted++
		c.publish(e)
	}
	c.resident = slices.DeleteFunc(c.resident, func(e *Entry[P]) bool { return e.view == nil })
}

// victims returns the views to evict so that the given bytes are free, and whether they are
// enough. It takes unpinned views whose rate is below maxRate, the lowest first.
func (c *Cache[P]) victims(bytes int64, maxRate float64) (victims []*Entry[P], enough bool) {
	missing := bytes + c.reserved - c.memory
	for _, e := range c.resident {
		missing += e.bytes
	}
	if missing <= 0 {
		return nil, true
	}
	rates := map[*Entry[P]]float64{}
	for _, e := range c.resident {
		if rate := e.rate(); !e.pinned && rate < maxRate {
			rates[e], victims = rate, append(victims, e)
		}
	}
	slices.SortFunc(victims, func(a, b *Entry[P]) int { return cmp.Compare(rates[a], rates[b]) })
	for i, e := range victims {
		missing -= e.bytes
		if missing <= 0 {
			return victims[:i+1], true
		}
	}
	return victims, false
}
