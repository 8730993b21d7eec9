package adapter

import "sync"

// A stage is what a load or a build is doing. Its zero value is none.
type stage struct {
	name        string
	done, total int64
}

// A stageTracker keeps the latest stage for the status. It is safe for many goroutines.
type stageTracker struct {
	mu     sync.Mutex
	latest stage
}

func (t *stageTracker) get() stage {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.latest
}

// following returns a function that sets the stage, and then calls report unless that is nil.
func (t *stageTracker) following(report func(name string, done, total int64)) func(string, int64, int64) {
	return func(name string, done, total int64) {
		t.set(stage{name, done, max(total, 0)})
		if report != nil {
			report(name, done, total)
		}
	}
}

func (t *stageTracker) set(s stage) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.latest = s
}

// The first stage of a load, before and after the source has named a unit.
const opening, reading = "opening the source", "reading "

// followLoad returns options that also set the stage.
func (t *stageTracker) followLoad(options LoadOptions) LoadOptions {
	report := options.Progress
	options.Progress = func(done, total int64, unit string) {
		t.mu.Lock()
		// Of several units, one with a total says most.
		if name := reading + unit; total > 0 || t.latest.name == name || t.latest.name == opening {
			t.latest = stage{name, done, max(total, 0)}
		}
		t.mu.Unlock()
		if report != nil {
			report(done, total, unit)
		}
	}
	options.Stage, options.ended = t.following(options.Stage), func() { t.set(stage{}) }
	return options
}
