package viewcache

import (
	"iter"
	"maps"
	"math"
	"sync/atomic"
	"time"
	"weak"
)

// Entry is what the cache knows about a subject and its reverse, which share one view.
type Entry[P any] struct {
	subject Subject
	plans   [2]atomic.Pointer[P] // for the subject and for its reverse

	// benefit is the work that questions have cost without a view, or that the view has saved.
	benefit atomic.Int64
	// questions counts those that were answered without a view.
	questions atomic.Int64
	// threshold is the benefit at which a view is requested, or never once it has been.
	threshold atomic.Int64
	// saving is the work that the view saves one question.
	saving atomic.Int64
	// asked counts the calls of DueEarly up to two, from one if the view is tiny.
	asked atomic.Int32

	// The rest is guarded by Cache.mu.
	since     time.Time // when benefit began to count
	view      View
	pinned    bool
	buildCost int64         // the next threshold: the estimated work of a build, doubled at each refusal
	bytes     int64         // the view's size: a lower bound, until it has been built once
	decided   chan struct{} // not nil while a request is pending
}

const never = math.MaxInt64

// AddCost records questions that were answered without a view, and the work that they
// took together. It reports whether the caller should now request one.
func (e *Entry[P]) AddCost(questions, work int64) bool {
	e.questions.Add(questions)
	return e.benefit.Add(work) >= e.threshold.Load()
}

// AddBenefit records work that the view has saved.
func (e *Entry[P]) AddBenefit(work int64) { e.benefit.Add(work) }

// AddHits records questions that the view has answered. Each is taken to have
// saved the mean cost of a question before there was a view.
func (e *Entry[P]) AddHits(questions int64) { e.benefit.Add(questions * e.saving.Load()) }

// tinyBuildCost is the work of a fraction of a millisecond.
const tinyBuildCost = 1 << 16

// DueEarly records a question, and reports true for the step's second, or for its first if the view is tiny.
func (e *Entry[P]) DueEarly() bool { return e.asked.Load() < 2 && e.asked.Add(1) == 2 }

// resetBenefit starts counting towards a view from zero.
func (e *Entry[P]) resetBenefit() {
	e.since = time.Now()
	e.benefit.Store(0)
	e.questions.Store(0)
	e.threshold.Store(e.buildCost)
}

// rate returns the benefit for each byte and second.
func (e *Entry[P]) rate() float64 {
	return float64(e.benefit.Load()) / float64(1+e.bytes) / (1e-6 + time.Since(e.since).Seconds())
}

// table finds entries by the key of their subject. An entry lives only while a query holds it, it
// has a view, or it is among the most recent. So steps that are asked once cannot fill the memory.
type table[P any] struct {
	byKey       map[string]weak.Pointer[Entry[P]]
	recent      []*Entry[P]
	recentBytes int64
	// pruneAt is the size of byKey at which the keys of dead entries are next removed.
	pruneAt int
}

// The recent entries are at most mostRecent, and beyond the fewestRecent take about recentBytes at most.
const mostRecent, fewestRecent, recentBytes = 1024, 4, 8 << 20

func (t *table[P]) add(key string, e *Entry[P]) {
	if len(t.byKey) >= t.pruneAt {
		live := make(map[string]weak.Pointer[Entry[P]])
		maps.Copy(live, t.byKey)
		maps.DeleteFunc(live, func(_ string, e weak.Pointer[Entry[P]]) bool { return e.Value() == nil })
		t.byKey, t.pruneAt = live, 2*max(len(live), mostRecent)
	}
	t.byKey[key] = weak.Make(e)
	t.recent, t.recentBytes = append(t.recent, e), t.recentBytes+e.subject.bytes()
	for len(t.recent) > mostRecent || len(t.recent) > fewestRecent && t.recentBytes > recentBytes {
		t.recentBytes -= t.recent[0].subject.bytes()
		t.recent[0], t.recent = nil, t.recent[1:]
	}
}

func (t *table[P]) all() iter.Seq[*Entry[P]] {
	return func(yield func(*Entry[P]) bool) {
		for _, pointer := range t.byKey {
			if e := pointer.Value(); e != nil && !yield(e) {
				return
			}
		}
	}
}
