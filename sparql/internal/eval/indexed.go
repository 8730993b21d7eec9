package eval

import (
	"github.com/lcr-adapter/lcr-adapter/core"
)

// indexed is the walker for a closure that the core can take.
type indexed struct {
	*machine
	step     step
	nonEmpty bool
	queries  [2]*core.Query
}

func (*indexed) String() string { return "by the index" }

func (w *indexed) query(d direction) (_ *core.Query, err error) {
	if s := w.step.facing(d); w.queries[d] == nil {
		w.queries[d], err = w.moment.Engine().Prepare(core.Path{
			Forward: core.LabelSet{Labels: s[forward].list()}, Backward: core.LabelSet{Labels: s[backward].list()}, NonEmpty: w.nonEmpty,
		})
	}
	return w.queries[d], err
}

// maxReaders bounds the readers of one query, each of which has arrays as long as the graph.
const maxReaders = 4

// reader returns one that is not in the middle of a listing.
func (x *machine) reader() *core.Reader {
	if x.busyReaders == len(x.readers) {
		x.readers = append(x.readers, x.moment.Reader())
	}
	return x.readers[x.busyReaders]
}

func (w *indexed) reach(d direction, sources []id, yield func([]id) error) (int, error) {
	query, err := w.query(d)
	if err != nil {
		return 0, err
	}
	reader := w.reader()
	if yield == nil {
		return reader.Count(query, sources)
	}
	if w.busyReaders < maxReaders-1 {
		w.busyReaders++
		err = reader.Reach(query, sources, yield)
		w.busyReaders--
		return 0, err
	}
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

func (w *indexed) connects(subject, object id) (found bool, cost effort, err error) {
	query, err := w.query(forward)
	if err != nil {
		return false, cost, err
	}
	reader := w.reader()
	before := effort{reader.Answered().Search, reader.Work()}
	found, err = reader.Reachable(query, subject, object)
	return found, effort{reader.Answered().Search - before.searches, reader.Work() - before.work}, err
}
