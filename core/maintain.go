package core

import (
	"context"
	"time"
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

func (l *Live) keepRebuilding(ctx context.Context) {
	lastRebuild, lastUnchanged := time.Now(), time.Now()
	for sleep(ctx, pollInterval) {
		e := l.Engine()
		var building bool
		var buildTime time.Duration
		e.locked(func() { building, buildTime = e.building, e.buildTime })
		if building || e.current.OverlayEdges() == 0 {
			lastUnchanged = time.Now()
			continue
		}
		wait := waitIfOverlayUnused * buildTime
		if e.overlayUsed.Load() {
			wait = waitIfOverlayUsed * buildTime
		}
		waited := time.Since(lastRebuild) >= wait && time.Since(lastUnchanged) >= minWait
		if waited || e.current.OverlayEdges() > max(minLargeOverlay, e.graph.Edges/overlayDivisor) {
			err := l.Rebuild(ctx)
			lastRebuild, lastUnchanged = time.Now(), time.Now()
			if l.rebuilt != nil && ctx.Err() == nil {
				l.rebuilt(err)
			}
		}
	}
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
			l.compact(ctx)
			wait = max(wait, waitAfterCompacting*time.Since(start))
		}
	}
}

func (l *Live) compact(ctx context.Context) {
	earlier := l.Engine()
	if earlier.current.Out.Patch == nil {
		return
	}
	compact, err := earlier.current.Compact(ctx)
	l.mu.Lock()
	defer l.mu.Unlock()
	// A rebuild may have put other arrays in use meanwhile.
	if latest := l.Engine(); err == nil && &latest.current.Out.Offsets[0] == &earlier.current.Out.Offsets[0] {
		l.engine.Store(&Engine{latest.shared, latest.current.Rebase(compact, earlier.current)})
	}
}
