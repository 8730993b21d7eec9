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
	// These include the statements that the filters drop.
	statements, bytes int
}

func (f *feeder) NewBatch() rdf.Batch { return f.newBatch(f.filter.fork()) }

func (f *feeder) newBatch(filter *predicateFilter) *batch {
	return &batch{feeder: f, filter: filter, noLiterals: f.options.NoLiterals, withLiterals: map[string]bool{}}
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
	b.feeder.filter.merge(b.filter)
	b.load()
}

func (b *batch) Discard() {
	b.filter.rollBack()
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
	// pipelineBytes keeps a batch within the second-level cache, yet makes hand-overs rare.
	pipelineBytes = 512 << 10
	// pipelineBatches lets the parser continue while the loader grows a table.
	pipelineBatches = 24
)

// A pipeline takes the statements that a decoder emits one by one, and loads them in
// batches on another goroutine. So parsing and interning each have a core.
type pipeline struct {
	filling *batch
	// full is nil while that goroutine is not running.
	full, empty chan *batch
	running     sync.WaitGroup
}

func (f *feeder) Statement(s *rdf.Statement) {
	p := &f.pipeline
	if p.filling == nil {
		p.filling = f.newBatch(&f.filter)
	}
	p.filling.Statement(s)
	if p.filling.bytes < pipelineBytes {
		return
	}
	if p.full == nil {
		f.startPipeline()
	}
	p.full <- p.filling
	p.filling = <-p.empty
}

func (f *feeder) startPipeline() {
	p := &f.pipeline
	if p.empty == nil {
		p.empty = make(chan *batch, pipelineBatches)
		for range pipelineBatches - 1 {
			p.empty <- f.newBatch(&f.filter)
		}
	}
	p.full = make(chan *batch, pipelineBatches)
	p.running.Go(func() {
		for b := range p.full {
			b.load()
			p.empty <- b
		}
	})
}

// flush waits until the loader has received every statement that was passed to Statement.
func (f *feeder) flush() {
	p := &f.pipeline
	if p.full != nil {
		close(p.full)
		p.running.Wait()
		p.full = nil
	}
	if p.filling != nil && p.filling.statements > 0 {
		p.filling.load()
	}
}
