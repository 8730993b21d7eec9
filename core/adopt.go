package core

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
)

// inherit fills the options that are not set from the saved ones. Paths to
// precompute add up, and the numbers of landmarks and entries go with their index.
func (s *saved) inherit(o Options) Options {
	before := s.options
	o.Index, o.Memory = cmp.Or(o.Index, before.Index), cmp.Or(o.Memory, before.Memory)
	if o.Index == before.Index {
		o.Landmarks, o.Entries = cmp.Or(o.Landmarks, before.Landmarks), cmp.Or(o.Entries, before.Entries)
	}
	if !o.Index.usesViews() {
		return o
	}
	o.PrecomputeAll, o.Precompute = o.PrecomputeAll || before.PrecomputeAll, slices.Clone(o.Precompute)
	same := func(a, b LabelSet) bool { return a.Except == b.Except && slices.Equal(a.Labels, b.Labels) }
	for _, step := range before.Precompute {
		path := step.path()
		if !slices.ContainsFunc(o.Precompute, func(p Path) bool { return same(p.Forward, path.Forward) && same(p.Backward, path.Backward) }) {
			o.Precompute = append(o.Precompute, path)
		}
	}
	return o
}

// newEngine returns an engine for the restored graph, with each saved index that the options allow.
func (s *saved) newEngine(current *graph.Graph, options Options) (*Engine, error) {
	options = s.inherit(options)
	e, err := newEngine(s.indexed, options)
	if err == nil {
		e.current = current
		e.locked(func() { s.lend(e) })
	}
	// What must be built in any case is better built with the changes in it.
	if current != s.indexed && (err != nil || !e.restored) {
		return newEngine(current, options)
	}
	return e, err
}

// lend puts the saved indexes in use, in the order in which they claim memory.
func (s *saved) lend(e *Engine) {
	steps, err := e.stepsToPin()
	if err != nil {
		return // Build reports it
	}
	missing := map[*labelSet]bool{}
	for _, step := range steps {
		set, _ := e.labelSet(step)
		missing[set] = true
	}
	room := e.options.Memory
	lendViews := func(pinned bool) {
		for _, v := range s.views {
			if set, _ := e.labelSet(v.step); e.usesViews && set.view == nil && missing[set] == pinned && v.Bytes() <= room {
				e.install(set, v.View)
				set.pinned, room = pinned, room-v.Bytes()
				delete(missing, set)
			}
		}
	}
	lendViews(true)

	obstacle := s.obstacle(e.options, room)
	switch {
	case obstacle == "":
		e.general, room = &s.general, room-s.general.bytes
		for set := range e.sets.all() {
			e.publish(set)
		}
	case !e.options.Index.usesLandmarks():
		e.general, obstacle = &general{finished: true}, ""
	case e.options.Warn != nil:
		e.options.Warn(fmt.Sprintf("the snapshot %s, so index %s is built in memory; write a new snapshot to keep it", obstacle, e.options.Index))
	}
	lendViews(false)
	if len(missing) > 0 && e.options.Warn != nil {
		e.options.Warn(fmt.Sprintf("the snapshot has no usable view for %d of the label sets to precompute; they are built in memory", len(missing)))
	}
	if e.restored = obstacle == "" && len(missing) == 0; e.restored && e.options.Index == s.options.Index {
		e.buildTime = s.options.BuildTime
	}
}

// obstacle says why the saved indexes for any label set are not those that the options ask for.
func (s *saved) obstacle(o Options, room int64) string {
	before := s.options
	switch {
	case !s.general.finished && len(s.outdated) > 0:
		return fmt.Sprintf("has sections in another release's layout (%.200s)", strings.Join(s.outdated, ", "))
	case !s.general.finished:
		return "has no finished index"
	case o.Index != before.Index:
		return fmt.Sprintf("holds index %s", before.Index)
	case valueOr(o.Landmarks, -1) != valueOr(before.Landmarks, -1), o.Index == LIPlus && valueOr(o.Entries, -1) != valueOr(before.Entries, -1):
		return "was indexed with other numbers of landmarks or entries"
	case s.general.bytes > room:
		return "has an index that exceeds the memory budget"
	case o.Memory > before.Memory && strings.Contains(before.Stopped, "memory"):
		return "has an index that a smaller memory budget cut short"
	}
	return ""
}
