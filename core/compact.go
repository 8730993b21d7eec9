package core

import (
	"context"
	"time"
)

// A search is slowed by each patched vertex that it meets. Writing the patches into
// new arrays takes about a hundredth of a rebuild, so it can keep them rare in between.
const (
	patchedShare, leastPatched = 128, 256
	restAfterCompacting        = 8
)

func (l *Live) keepCompacting(ctx context.Context) {
	for rest := lookInterval; pause(ctx, rest); {
		rest = lookInterval
		e := l.Engine()
		if patch := e.current.Out.Patch; patch != nil && e.missed.Load() && patch.Writes > max(leastPatched, e.current.Vertices/patchedShare) {
			start := time.Now()
			l.compact(ctx)
			rest = max(rest, restAfterCompacting*time.Since(start))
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
		l.engine.Store(&Engine{latest.indexes, latest.current.Onto(compact, earlier.current)})
	}
}
