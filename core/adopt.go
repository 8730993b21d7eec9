package core

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
	"github.com/lcr-adapter/lcr-adapter/core/internal/indexset"
	"github.com/lcr-adapter/lcr-adapter/core/internal/ledger"
	"github.com/lcr-adapter/lcr-adapter/core/internal/viewcache"
)

// inherit fills the options that are not set from the saved ones. The saved paths to precompute
// are added to the given ones. The numbers of landmarks and entries are inherited only for the same index.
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
	byID := before.paths()
	if o.Resolve != nil {
		byID = byID[:max(0, len(byID)-len(before.PrecomputeNames))]
		o.PrecomputeNamed = slices.Compact(slices.Sorted(slices.Values(slices.Concat(o.PrecomputeNamed, before.PrecomputeNames))))
	}
	for _, path := range byID {
		if !slices.ContainsFunc(o.Precompute, func(p Path) bool { return reflect.DeepEqual(within(s.indexed).path(p), within(s.indexed).path(path)) }) {
			o.Precompute = append(o.Precompute, path)
		}
	}
	return o
}

// newEngine returns an engine for the restored graph, with each saved index that the options allow.
func (s *saved) newEngine(current *graph.Graph, options Options) (*Engine, error) {
	options = s.inherit(options)
	savedBytes := s.indexes.Bytes()
	for _, v := range s.views {
		savedBytes += v.resident().Bytes
	}
	e, err := newEngineWith(s.indexed, options, savedBytes)
	if err == nil {
		e.current = current
		s.adopt(e)
	}
	// If anything must be built, it is better built for the graph with the saved changes folded in.
	if current != s.indexed && (err != nil || !e.restored) {
		return newEngine(current, options)
	}
	return e, err
}

// adopt puts the saved indexes in use. Pinned views get memory first, then landmarks, then other views.
func (s *saved) adopt(e *Engine) {
	all, allErr := e.allSteps() // Build reports the error.
	listed, listErr := e.listedSubjects()
	missing := map[*viewcache.Entry[plan]]bool{}
	for _, subject := range append(listed, all...) {
		entry, _ := e.views.Lookup(subject)
		missing[entry] = true
	}
	room := e.budget
	adoptViews := func(pinned bool) {
		for _, saved := range s.views {
			v := saved.resident()
			entry, _ := e.views.Lookup(v.Subject)
			if e.usesViews && v.View != nil && missing[entry] == pinned && v.Bytes <= room && e.views.Adopt(entry, v.View, pinned) {
				room -= v.Bytes
				delete(missing, entry)
			}
		}
	}
	adoptViews(true)

	switch mismatch := s.mismatch(e.options, room); {
	case mismatch == "":
		e.use(&s.indexes)
		room -= s.indexes.Bytes()
	case !e.options.Index.usesLandmarks():
		e.use(&indexset.Set{Finished: true})
	case e.options.Warn != nil:
		e.options.Warn(fmt.Sprintf("the snapshot %s, so index %s is built in memory; write a new snapshot to keep it", mismatch, e.options.Index))
	}
	adoptViews(false)
	if len(missing) > 0 && e.options.Warn != nil {
		e.options.Warn(fmt.Sprintf("the snapshot has no usable view for %d of the label sets to precompute; they are built in memory", len(missing)))
	}
	e.restored = e.indexes.Finished && len(missing) == 0 && cmp.Or(allErr, listErr) == nil
	if e.restored && e.options.Index == s.options.Index {
		e.buildTime = s.options.BuildTime
	}
}

// mismatch says why the saved landmarks and guides are not those that the options ask for, or is empty.
func (s *saved) mismatch(o Options, room int64) string {
	differ := func(a, b *int) bool { return a != b && (a == nil || b == nil || *a != *b) }
	before := s.options
	switch {
	case !s.indexes.Finished && len(s.outdated) > 0:
		return fmt.Sprintf("has sections in another release's layout (%.200s)", strings.Join(s.outdated, ", "))
	case !s.indexes.Finished:
		return "has no finished index"
	case o.Index != before.Index:
		return fmt.Sprintf("holds index %s", before.Index)
	case differ(o.Landmarks, before.Landmarks), o.Index == LIPlus && differ(o.Entries, before.Entries):
		return "was indexed with other numbers of landmarks or entries"
	case s.indexes.Bytes() > room:
		return "has an index that exceeds the memory budget"
	case o.Memory > before.Memory && strings.Contains(before.Stopped, "memory"):
		return "has an index that a smaller memory budget cut short"
	case before.Limit > 0 && ledger.Limit()/5*4 > before.Limit:
		return "has an index that a lower memory limit cut short"
	}
	return ""
}
