package eval

import "github.com/lcr-adapter/lcr-adapter/core"

// An indexWalker asks the core engine about a closure that repeats one step.
type indexWalker struct {
	*execution
	step     step
	nonEmpty bool
	queries  [2]*core.Query
}

func (*indexWalker) String() string { return "by the index" }

func (w *indexWalker) query(d direction) (_ *core.Query, err error) {
	if w.queries[d] == nil {
		w.queries[d], err = w.moment.Engine().Prepare(core.Path{
			Forward: core.LabelSet{Labels: w.step[d].list()}, Backward: core.LabelSet{Labels: w.step[d.Opposite()].list()}, NonEmpty: w.nonEmpty,
		})
	}
	return w.queries[d], err
}

// maxReaders bounds the readers of one query, because each has arrays as long as the graph.
const maxReaders = 4

// idleReader returns a reader that is not in the middle of a listing.
func (x *execution) idleReader() *core.Reader {
	if x.busyReaders == len(x.readers) {
		x.readers = append(x.readers, x.moment.Reader())
	}
	return x.readers[x.busyReaders]
}

func (w *indexWalker) reach(d direction, sources []id, yield func([]id) error) (int, error) {
	query, err := w.query(d)
	if err != nil {
		return 0, err
	}
	reader := w.idleReader()
	if yield == nil {
		return reader.Count(query, sources)
	}
	if w.busyReaders < maxReaders-1 {
		w.busyReaders++
		err = reader.Reach(query, sources, yield)
		w.busyReaders--
		return 0, err
	}
	// The last reader must stay free for the closures after this one, so its results are collected first.
	var all []id
	err = reader.Reach(query, sources, func(nodes []id) error {
		all = append(all, nodes...)
		return w.hold(len(nodes), "nested closures")
	})
	if err == nil {
		err = yield(all)
	}
	w.held -= len(all)
	return 0, err
}

func (w *indexWalker) connects(subject, object id) (found bool, cost pairCost, err error) {
	query, err := w.query(forward)
	if err != nil {
		return false, cost, err
	}
	reader := w.idleReader()
	before := pairCost{reader.Answered().Search, reader.Work()}
	found, err = reader.Reachable(query, subject, object)
	return found, pairCost{reader.Answered().Search - before.searches, reader.Work() - before.work}, err
}
