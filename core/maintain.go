package core

import (
	"context"
	"time"

	"github.com/lcr-adapter/lcr-adapter/core/internal/ledger"
)

// pollInterval is how often a Live checks whether to rebuild or to compact.
const pollInterval = 100 * time.Millisecond

// sleep reports false if the context ends first.
func sleep(ctx context.Context, length time.Duration) bool {
	select {
	case <-ctx.Done():
		return false
	case <-time.After(length):
		return true
	}
}

// A rebuild is wasted if more changes follow at once, so the next one waits.
const (
	// It waits for so many times the length of the last build, depending on whether a query has needed the overlay.
	waitIfOverlayUsed, waitIfOverlayUnused = 4, 40
	// It also waits this long after the first change.
	minWait = time.Second
	// It does not wait if the overlay exceeds both 1/overlayDivisor of the edges and minLargeOverlay, which bounds its memory.
	overlayDivisor, minLargeOverlay = 8, 1 << 16
)

// A rebuild that found no room, and a look whether indexes that were cut down have more now, come
// again after a pause that doubles between these two.
const firstRetry, lastRetry = time.Second, time.Minute

func (l *Live) keepRebuilding(ctx context.Context) {
	lastRebuild, lastUnchanged := time.Now(), time.Now()
	var putOff, cutDown backoff
	report := func(err error) {
		lastRebuild, lastUnchanged, cutDown = time.Now(), time.Now(), backoff{}
		if l.rebuilt != nil && ctx.Err() == nil {
			l.rebuilt(err)
		}
	}
	// No variable holds an engine here, as that would keep its arrays during the rebuild.
	for sleep(ctx, pollInterval) {
		building, changed := l.Engine().isBuilding(), l.Engine().current.Changed()
		if building || !changed {
			lastUnchanged = time.Now()
		}
		switch {
		case building:
		case changed && (l.urgent.Load() || l.Engine().rebuildIsDue(lastRebuild, lastUnchanged)) && putOff.due():
			l.urgent.Store(false)
			if replaced, err := l.rebuild(ctx); replaced {
				putOff = backoff{}
				report(err)
			}
		case l.Engine().options.shortages.has(indexShortage) && cutDown.due() && l.Engine().hasMoreRoom():
			report(l.Engine().build(ctx))
		}
	}
}

func (e *Engine) isBuilding() (building bool) {
	e.locked(func() { building = e.building })
	return building
}

func (e *Engine) rebuildIsDue(lastRebuild, lastUnchanged time.Time) bool {
	var buildTime time.Duration
	e.locked(func() { buildTime = e.buildTime })
	wait, overlay := waitIfOverlayUnused*buildTime, e.current.OverlayEdges()
	if e.overlayUsed.Load() {
		wait = waitIfOverlayUsed * buildTime
	}
	return e.options.shortages.has(rebuildShortage) || time.Since(lastRebuild) >= wait && time.Since(lastUnchanged) >= minWait ||
		overlay > max(minLargeOverlay, e.graph.Edges/overlayDivisor) || e.hasLargeOverlay()
}

// hasMoreRoom reports whether a build would get clearly more than the last, as it does when a reload has freed the graph before.
func (e *Engine) hasMoreRoom() bool {
	var before int64
	e.locked(func() { before = e.roomAfterBuild })
	return e.roomWithoutIndexes() > max(before, 0)+ledger.Limit()/requestsDivisor
}

// A backoff spaces out attempts. Its zero value is due.
type backoff struct {
	next  time.Time
	pause time.Duration
}

// due reports whether to make an attempt now, and if so counts it.
func (b *backoff) due() bool {
	if time.Now().Before(b.next) {
		return false
	}
	b.pause = min(max(2*b.pause, firstRetry), lastRetry)
	b.next = time.Now().Add(b.pause)
	return true
}

// Each patched vertex slows a search that meets it. Compacting writes the patches into new arrays.
// That takes about a hundredth of a rebuild, so it can keep them rare between rebuilds.
const (
	// It starts when the patches exceed both 1/patchDivisor of the vertices and minPatches.
	patchDivisor, minPatches = 128, 256
	// The next one waits for so many times the length of the last.
	waitAfterCompacting = 8
)

func (l *Live) keepCompacting(ctx context.Context) {
	for wait := pollInterval; sleep(ctx, wait); {
		wait = pollInterval
		e := l.Engine()
		if patch := e.current.Out.Patch; patch != nil && e.overlayUsed.Load() && patch.Writes > max(minPatches, e.current.Vertices/patchDivisor) {
			start := time.Now()
			if err := l.compact(ctx); err != nil {
				wait = minWait
			}
			wait = max(wait, waitAfterCompacting*time.Since(start))
		}
	}
}

func (l *Live) compact(ctx context.Context) error {
	earlier := l.Engine()
	if earlier.current.Out.Patch == nil {
		return nil
	}
	account := earlier.buildAccount(ctx)
	defer account.Close()
	// The copy stays beside the indexed arrays, and must leave room for that of the next rebuild.
	account.Keep += earlier.current.FlatBytes()
	compact, err := earlier.current.Compact(account)
	l.mu.Lock()
	defer l.mu.Unlock()
	// A rebuild may have put other arrays in use meanwhile.
	if latest := l.Engine(); err == nil && &latest.current.Out.Offsets[0] == &earlier.current.Out.Offsets[0] {
		l.engine.Store(&Engine{latest.shared, latest.current.Rebase(compact, earlier.current)})
	}
	return err
}
