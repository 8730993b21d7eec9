package core

import (
	"iter"
	"maps"
	"slices"
	"sync/atomic"
	"time"
	"weak"

	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
	"github.com/lcr-adapter/lcr-adapter/core/internal/landmark"
	"github.com/lcr-adapter/lcr-adapter/core/internal/pruned"
	"github.com/lcr-adapter/lcr-adapter/core/internal/summary"
	"github.com/lcr-adapter/lcr-adapter/core/internal/view"
)

// plan is all that the indexes offer for one step at one moment. It never
// changes; the engine publishes a new one.
//
// It takes three cache lines, in the order in which a question needs them.
type plan struct {
	// codes are those of the landmarks and viewCodes those of the view. Both are nil if reversed.
	codes, viewCodes graph.Codes
	view             *view.View
	// reversed is true if the indexes face the other way than the step.
	reversed bool
	// exact is true if filter settles every pair.
	exact bool
	mask  landmark.Mask

	filter pruned.Filter

	// general is nil if its indexes do not apply, and allowed is the step's labels.
	general *general
	allowed dense.Bits
	routes  *summary.Filter
}

type planSlot = atomic.Pointer[plan]

// labelSet is what the engine knows about a step and its reverse.
type labelSet struct {
	step  graph.Step
	plans [2]planSlot // for the step and for its reverse

	// Readers add to these. worth is the work that questions have cost without
	// a view, or would have; asked counts those that had none. When worth
	// reaches due, the set asks for a view, and due is notDue until that is settled.
	worth, asked, due atomic.Int64
	// saving is the work that the view spares a question.
	saving atomic.Int64

	// The rest is guarded by Engine.mu.
	since  time.Time // when worth began to count
	view   *view.View
	pinned bool
	price  int64 // the worth that earns a view; it doubles with each refusal
	bytes  int64 // the view's size: a lower bound, until it has been built once
	made   chan struct{}
}

// labelSets finds the labelSet of a step. A set lives as long as a query or a
// view uses it, or it is among the most recent, so that label sets that are
// asked once cannot fill the memory.
type labelSets struct {
	byKey   map[string]weak.Pointer[labelSet]
	recent  [1024]*labelSet
	added   int
	sweepAt int
}

func (s *labelSets) add(key string, set *labelSet) {
	if len(s.byKey) >= s.sweepAt {
		live := make(map[string]weak.Pointer[labelSet])
		maps.Copy(live, s.byKey)
		maps.DeleteFunc(live, func(_ string, set weak.Pointer[labelSet]) bool { return set.Value() == nil })
		s.byKey, s.sweepAt = live, 2*max(len(live), len(s.recent))
	}
	s.byKey[key] = weak.Make(set)
	s.recent[s.added%len(s.recent)] = set
	s.added++
}

func (s *labelSets) all() iter.Seq[*labelSet] {
	return func(yield func(*labelSet) bool) {
		for _, pointer := range s.byKey {
			if set := pointer.Value(); set != nil && !yield(set) {
				return
			}
		}
	}
}

// labelSet returns the set of a step, and where the step's plan is published.
// Of a step and its reverse, the set holds the one that leans more forwards.
func (e *Engine) labelSet(step graph.Step) (*labelSet, *planSlot) {
	way := 0
	if slices.Compare(step.Forward, step.Backward) < 0 {
		step, way = step.Reverse(), 1
	}
	key := step.Key()
	set := e.sets.byKey[key].Value()
	if set == nil {
		set = &labelSet{step: step}
		set.price, set.bytes = view.Estimate(e.graph, step)
		set.restart()
		if e.waitsForViews {
			set.due.Store(0)
		}
		e.sets.add(key, set)
		e.publish(set)
	}
	return set, &set.plans[way]
}

// publish gives a set the plans that the engine's indexes now allow.
func (e *Engine) publish(set *labelSet) {
	forward := plan{view: set.view}
	// The general indexes know only steps that go one way.
	if set.step.Forward != nil && set.step.Backward == nil {
		forward.use(e.general, set.step.Forward)
	}
	if set.view != nil {
		forward.codes, forward.viewCodes = nil, set.view.Codes
	}
	reverse := forward
	reverse.codes, reverse.viewCodes, reverse.reversed = nil, nil, true
	set.plans[0].Store(&forward)
	set.plans[1].Store(&reverse)
}

func (p *plan) use(x *general, allowed dense.Bits) {
	applies := x.pruned != nil || x.unlabelled != nil || x.summary != nil
	if x.published != nil {
		p.mask, applies = x.published.Mask(allowed)
	}
	if !applies {
		return
	}
	p.general, p.allowed = x, allowed
	if x.pruned != nil {
		p.filter = x.pruned.Filter(allowed)
		p.codes, p.exact = p.filter.Codes, p.filter.Exact()
	}
	if x.summary != nil {
		p.routes = x.summary.Filter(allowed)
	}
}
