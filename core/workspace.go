package core

import (
	"slices"

	"github.com/lcr-adapter/lcr-adapter/core/internal/cover"
	"github.com/lcr-adapter/lcr-adapter/core/internal/indexset"
	"github.com/lcr-adapter/lcr-adapter/core/internal/ledger"
	"github.com/lcr-adapter/lcr-adapter/core/internal/metering"
	"github.com/lcr-adapter/lcr-adapter/core/internal/product"
	"github.com/lcr-adapter/lcr-adapter/core/internal/search"
	"github.com/lcr-adapter/lcr-adapter/core/internal/view"
)

// A workspace has a reader's arrays that are as long as the graph. Each is made when a question first needs it.
type workspace struct {
	// searcher walks the indexed graph, and overlaySearcher the current one.
	searcher, overlaySearcher *search.Searcher
	views                     *view.Walker
	landmarks                 *indexset.Walker
	// These serve regular paths. The searcher reserves its memory as it goes.
	products *product.Searcher
	covers   *cover.Walker
}

func (e *Engine) newWorkspace(meter *metering.Meter) workspace {
	w := workspace{searcher: search.New(e.graph, meter), overlaySearcher: search.New(e.graph, meter), views: view.NewWalker(meter)}
	if e.limited {
		// Either searcher's arrays can then serve the other, also after some vertices have been added.
		vertices := e.current.Vertices + e.current.Vertices/64
		w.searcher.Reserve(vertices)
		w.overlaySearcher.Reserve(vertices)
	}
	w.overlaySearcher.SetGraph(e.current)
	w.landmarks, w.products, w.covers = indexset.NewWalker(meter, w.searcher), product.New(meter), cover.NewWalker(meter)
	return w
}

func (w *workspace) setMeter(meter *metering.Meter) {
	w.searcher.SetMeter(meter)
	w.overlaySearcher.SetMeter(meter)
	w.views.SetMeter(meter)
	w.landmarks.SetMeter(meter)
	w.products.SetMeter(meter)
	w.covers.SetMeter(meter)
}

func (w *workspace) bytes() int64 {
	return w.searcher.Bytes() + w.overlaySearcher.Bytes() + w.views.Bytes() + w.landmarks.Bytes() + w.products.Bytes()
}

// A need says which arrays a question is about to use.
type need struct {
	tier   tier
	arrays search.Arrays
	plan   *plan
}

func (w *workspace) searcherFor(t tier) *search.Searcher {
	if t == overlayTier {
		return w.overlaySearcher
	}
	return w.searcher
}

// lacks returns what allocate would add.
func (w *workspace) lacks(n need) int64 {
	switch n.tier {
	case viewTier:
		return w.views.Lacks(n.plan.view, n.arrays == search.ForSweep)
	case landmarkTier:
		return w.landmarks.Lacks(n.plan.landmarks.Set)
	}
	return w.searcherFor(n.tier).Lacks(n.arrays, nil)
}

// arrange is lacks after the searchers have swapped their arrays, if that helps.
func (w *workspace) arrange(n need) int64 {
	missing := w.lacks(n)
	if missing == 0 {
		return 0
	}
	w.searcher.SwapArrays(w.overlaySearcher)
	if w.lacks(n) >= missing {
		w.searcher.SwapArrays(w.overlaySearcher)
	}
	return w.lacks(n)
}

func (w *workspace) allocate(n need) {
	switch n.tier {
	case viewTier:
		w.views.Allocate(n.plan.view, n.arrays == search.ForSweep)
	case landmarkTier:
		w.landmarks.Allocate(n.plan.landmarks.Set)
	default:
		w.searcherFor(n.tier).Allocate(n.arrays, nil)
	}
}

// equip makes sure that a question's arrays fit under the memory limit, if there is one. It may wait,
// and may replace the workspace. If it reports false, the meter has stopped and has the error.
func (r *Reader) equip(t tier, arrays search.Arrays, p *plan) bool {
	return !r.engine.limited || r.acquire(need{t, arrays, p})
}

func (r *Reader) acquire(n need) bool {
	missing := r.arrange(n)
	if missing == 0 {
		return true
	}
	account := r.findAccount()
	reserved, granted := account.TryReserve(missing)
	if !granted {
		// A reader that waited with its other arrays could keep the rest from ever going on.
		r.workspace = r.engine.newWorkspace(&r.meter)
		r.hold(0)
		var err error
		reserved, err = account.Reserve(r.ctx, ledger.Need{Bytes: r.lacks(n), Reuse: func() bool { return r.takeIdleWorkspace(n) }})
		if err != nil {
			r.meter.Stop(err)
			return false
		}
	}
	r.allocate(n)
	r.hold(r.bytes())
	account.Release(reserved)
	return r.meter.Err() == nil
}

// findAccount returns the account of the reader's context, or else the reader's own.
func (r *Reader) findAccount() *ledger.Account {
	if r.account == nil {
		r.account = ledger.From(r.ctx)
	}
	if r.account == nil {
		r.account = &r.ownAccount
	}
	return r.account
}

// hold tells the account how much the reader uses now.
func (r *Reader) hold(bytes int64) {
	if bytes != r.held {
		r.findAccount().Hold(bytes - r.held)
		r.held = bytes
	}
}

// takeIdleWorkspace reports whether a closed reader had the arrays, and takes them.
func (r *Reader) takeIdleWorkspace(n need) bool {
	pool := &r.engine.readers
	pool.mu.Lock()
	defer pool.mu.Unlock()
	for i, idle := range pool.idle {
		idle.overlaySearcher.SetGraph(r.engine.current)
		if idle.arrange(n) == 0 {
			r.workspace, pool.idle = idle.workspace, slices.Delete(pool.idle, i, i+1)
			r.setMeter(&r.meter)
			return true
		}
	}
	return false
}

// drain drops the idle readers.
func (p *readerPool) drain() {
	p.mu.Lock()
	defer p.mu.Unlock()
	clear(p.idle[:cap(p.idle)])
	p.idle = p.idle[:0]
}
