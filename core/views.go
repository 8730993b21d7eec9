package core

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/lcr-adapter/lcr-adapter/core/internal/view"
)

// viewCache decides which label sets have a view.
//
// A set earns one when its questions have cost as much as building it would, so
// at worst half of the work is wasted. When memory is short, a view displaces
// only views that save clearly less for each byte and second.
type viewCache struct {
	resident       []*labelSet
	wanted         []*labelSet
	making         bool
	built, evicted int64
}

const (
	notDue = math.MaxInt64
	// displaceMargin keeps views of about equal benefit from evicting each other in turn.
	displaceMargin = 4
	anyRate        = math.MaxFloat64

	pinnedOnly, pinnedOrNot = true, false
)

func (c *viewCache) bytes(onlyPinned bool) (total int64) {
	for _, set := range c.resident {
		if set.pinned || !onlyPinned {
			total += set.bytes
		}
	}
	return total
}

// restart makes the set earn its view from nothing.
func (s *labelSet) restart() {
	s.since = time.Now()
	s.worth.Store(0)
	s.asked.Store(0)
	s.due.Store(s.price)
}

// rate returns the set's worth for each byte and second.
func (s *labelSet) rate() float64 {
	return float64(s.worth.Load()) / float64(1+s.bytes) / (1e-6 + time.Since(s.since).Seconds())
}

// want queues a set for a view, and returns a channel that is closed when that is settled.
func (e *Engine) want(set *labelSet) <-chan struct{} {
	e.mu.Lock()
	defer e.mu.Unlock()
	if set.made != nil {
		return set.made
	}
	set.due.Store(notDue)
	made := make(chan struct{})
	if set.view != nil || e.background.Err() != nil {
		close(made)
		return made
	}
	set.made, e.views.wanted = made, append(e.views.wanted, set)
	if !e.views.making {
		e.views.making = true
		e.makers.Go(e.makeViews)
	}
	return made
}

// makeViews serves the queue, one view at a time so that questions keep the other cores.
func (e *Engine) makeViews() {
	e.mu.Lock()
	defer e.mu.Unlock()
	for len(e.views.wanted) > 0 {
		set := e.views.wanted[0]
		e.views.wanted = e.views.wanted[1:]
		var built *view.View
		if set.view == nil && e.fits(set) {
			e.mu.Unlock()
			// The only error is that of Close, after which no set gets a view.
			built, _ = view.Build(e.background, e.graph, set.step, view.Default)
			e.mu.Lock()
		}
		if set.view == nil {
			e.admit(set, built)
		}
		close(set.made)
		set.made = nil
	}
	e.views.making = false
}

// fits reports whether there is room for the set's view, or views that it may displace.
func (e *Engine) fits(set *labelSet) bool {
	room := e.room()
	for _, victim := range e.victims(set.bytes, set.rate()/displaceMargin) {
		room += victim.bytes
	}
	return room >= set.bytes
}

func (e *Engine) room() int64 { return e.options.Memory - e.general.bytes - e.views.bytes(pinnedOrNot) }

// victims returns the least useful views below the rate, until they would free
// room for the given bytes or there are no more.
func (e *Engine) victims(bytes int64, below float64) []*labelSet {
	missing := bytes - e.room()
	if missing <= 0 {
		return nil
	}
	rates := map[*labelSet]float64{}
	var victims []*labelSet
	for _, set := range e.views.resident {
		if rate := set.rate(); !set.pinned && rate < below {
			rates[set], victims = rate, append(victims, set)
		}
	}
	slices.SortFunc(victims, func(a, b *labelSet) int { return cmp.Compare(rates[a], rates[b]) })
	for i, set := range victims {
		if missing -= set.bytes; missing <= 0 {
			return victims[:i+1]
		}
	}
	return victims
}

// admit puts a view in use if it fits. Otherwise, or if it is nil, the set must earn it again.
func (e *Engine) admit(set *labelSet, built *view.View) {
	if built != nil {
		set.bytes = built.Bytes()
	}
	if built != nil && e.fits(set) {
		e.evict(e.victims(set.bytes, anyRate))
		e.install(set, built)
		return
	}
	set.price = min(2*set.price, notDue/4)
	set.restart()
	// Halving both keeps a resident's rate but shortens its memory, so that one
	// that has fallen out of use soon gives way.
	for _, resident := range e.views.resident {
		resident.worth.Add(-resident.worth.Load() / 2)
		resident.since = resident.since.Add(time.Since(resident.since) / 2)
	}
}

func (e *Engine) install(set *labelSet, built *view.View) {
	set.view, set.bytes = built, built.Bytes()
	set.due.Store(notDue)
	set.saving.Store(1 + set.worth.Load()/max(1, set.asked.Load()))
	e.views.resident = append(e.views.resident, set)
	e.views.built++
	e.publish(set)
}

func (e *Engine) evict(victims []*labelSet) {
	for _, set := range victims {
		set.view, set.pinned = nil, false
		set.restart()
		e.views.evicted++
		e.publish(set)
	}
	e.views.resident = slices.DeleteFunc(e.views.resident, func(set *labelSet) bool { return set.view == nil })
}
