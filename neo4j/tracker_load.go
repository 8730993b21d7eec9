package neo4j

import (
	"context"
	"slices"

	"github.com/lcr-adapter/lcr-adapter/adapter"
)

// load scans, and then replays the journal from where it stood before the scan.
// The scan may see writes made while it runs. The replay makes the result consistent.
func (t *tracker) load(ctx context.Context, r *reader, into *adapter.Loader) error {
	var done int64
	record := func(read entries) error {
		t.nodeLabels.apply(read.labels, t.journal.labels)
		for _, c := range read.changes {
			if c.kind != rekeyed {
				l, err := t.link(into, c)
				if err != nil {
					return err
				}
				t.replaceLink(c.id, l)
			}
		}
		done += int64(len(read.changes))
		into.Progress(done, 0, "relationships")
		return ctx.Err()
	}
	if err := t.journal.scan(ctx, r, record); err != nil {
		return err
	}
	read, position, err := t.journal.read(ctx, r, 0)
	if err != nil {
		return err
	}
	if err := record(read); err != nil {
		return err
	}
	t.journal.version.Position = position
	if err := t.nameAll(ctx, r, into); err != nil {
		return err
	}
	for _, l := range t.links.all() {
		if edge, ok := t.edge(l); ok {
			into.Edge(edge.From, edge.Label, edge.To)
		}
	}
	t.classifyAll(into)
	t.countParallel()
	warnOfMissingTypes(into, t.source.Types, t.journal.types)
	into.At(t.journal.version)
	into.Only(t.source.Types)
	return nil
}

// countParallel groups the links by their start and sorts each group, which takes
// a fraction of the time and memory of a map of all edges.
func (t *tracker) countParallel() {
	ends := make([]int, len(t.nodes)+1)
	for _, l := range t.links.all() {
		ends[l.from+1]++
	}
	for slot := range t.nodes {
		ends[slot+1] += ends[slot]
	}
	keys := make([]uint64, ends[len(t.nodes)])
	for _, l := range t.links.all() {
		keys[ends[l.from]] = uint64(l.labelPlusOne)<<32 | uint64(l.to)
		ends[l.from]++
	}
	for slot := 1; slot < len(t.nodes); slot++ {
		group := keys[ends[slot-1]:ends[slot]]
		slices.Sort(group)
		for i := 1; i < len(group); i++ {
			if group[i] != group[i-1] {
				continue
			}
			if edge, ok := t.edge(link{uint32(slot), uint32(group[i]), uint32(group[i] >> 32)}); ok {
				t.parallel[edge]++
			}
		}
	}
}
