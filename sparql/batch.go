package sparql

import (
	"maps"
	"sync"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
)

// A batch is the rdf.Batch of a feeder.
type batch struct {
	feeder     *feeder
	filter     *predicateFilter
	noLiterals bool
	edges      adapter.Batch
	// withLiterals has the predicates of the statements that noLiterals dropped.
	withLiterals map[string]bool
	// These count what the filters drop too.
	statements, bytes int
}

func (f *feeder) NewBatch() rdf.Batch { return f.newBatch(f.filter.fork()) }

func (f *feeder) newBatch(filter *predicateFilter) *batch {
	return &batch{feeder: f, filter: filter, noLiterals: f.noLiterals, withLiterals: map[string]bool{}}
}

func (b *batch) Statement(s *rdf.Statement) {
	b.statements++
	b.bytes += len(s.Subject) + len(s.Predicate) + len(s.Object) + len(s.Graph)
	switch {
	case !b.filter.keeps(s.Predicate):
	case !b.noLiterals || s.Object[0] != '"':
		b.edges.Add(s.Subject, s.Predicate, s.Object, s.Graph)
	case !b.withLiterals[string(s.Predicate)]:
		b.withLiterals[string(s.Predicate)] = true
	}
}

func (b *batch) Commit() {
	b.feeder.flush()
	b.feeder.filter.adopt(b.filter)
	b.load()
}

func (b *batch) Discard() {
	b.filter.retract()
	*b = *b.feeder.newBatch(b.filter)
}

func (b *batch) load() {
	f := b.feeder
	f.loader.Take(&b.edges)
	maps.Copy(f.withLiterals, b.withLiterals)
	clear(b.withLiterals)
	f.statements += int64(b.statements)
	b.statements, b.bytes = 0, 0
	f.reportProgress()
}

const (
	// relayBytes keeps a batch within the second-level cache, and hand-overs rare.
	relayBytes = 512 << 10
	// relayBatches lets the parser go on while the loader grows a table.
	relayBatches = 24
)

// A relay loads what a decoder gives statement by statement on another goroutine,
// so that parsing and interning each have a core.
type relay struct {
	filling *batch
	// full is nil while that goroutine does not run.
	full, empty chan *batch
	running     sync.WaitGroup
}

func (f *feeder) Statement(s *rdf.Statement) {
	r := &f.relay
	if r.filling == nil {
		r.filling = f.newBatch(&f.filter)
	}
	if r.filling.Statement(s); r.filling.bytes < relayBytes {
		return
	}
	if r.full == nil {
		f.startRelay()
	}
	r.full <- r.filling
	r.filling = <-r.empty
}

func (f *feeder) startRelay() {
	r := &f.relay
	if r.empty == nil {
		r.empty = make(chan *batch, relayBatches)
		for range relayBatches - 1 {
			r.empty <- f.newBatch(&f.filter)
		}
	}
	r.full = make(chan *batch, relayBatches)
	r.running.Go(func() {
		for b := range r.full {
			b.load()
			r.empty <- b
		}
	})
}

// flush returns once the loader has all that Statement was given.
func (f *feeder) flush() {
	r := &f.relay
	if r.full != nil {
		close(r.full)
		r.running.Wait()
		r.full = nil
	}
	if r.filling != nil && r.filling.statements > 0 {
		r.filling.load()
	}
}
