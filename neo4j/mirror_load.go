package neo4j

import (
	"context"
	"slices"

	"github.com/lcr-adapter/lcr-adapter/adapter"
)

// load scans, and then replays the journal from where it stood before the scan.
// The scan sees a mixture of moments, and the replay brings all of it to one.
func (m *mirror) load(ctx context.Context, r *reader, into *adapter.Loader) error {
	var done int64
	record := func(changes []change) error {
		for _, c := range changes {
			if c.kind != rekeyed {
				l, err := m.link(ctx, r, into, c)
				if err != nil {
					return err
				}
				m.swap(c.id, l)
			}
		}
		done += int64(len(changes))
		into.Progress(done, 0, "relationships")
		return ctx.Err()
	}
	if err := m.journal.scan(ctx, r, record); err != nil {
		return err
	}
	changes, position, err := m.journal.read(ctx, r, 0)
	if err != nil {
		return err
	}
	if err := record(changes); err != nil {
		return err
	}
	m.journal.version.Position = position
	if err := m.nameAll(ctx, r, into); err != nil {
		return err
	}
	for _, l := range m.links.all() {
		if edge, ok := m.edge(l); ok {
			into.Edge(edge.From, edge.Label, edge.To)
		}
	}
	m.countParallel()
	warnOfMissingTypes(into, m.source.Types, func(name string) bool { return slices.Contains(m.journal.types, name) })
	into.At(m.journal.version)
	into.Only(m.source.Types)
	return nil
}

// countParallel groups the links by their start and sorts each group, which takes
// a fraction of the time and memory of a map of all edges.
func (m *mirror) countParallel() {
	ends := make([]int, len(m.nodes)+1)
	for _, l := range m.links.all() {
		ends[l.from+1]++
	}
	for slot := range m.nodes {
		ends[slot+1] += ends[slot]
	}
	keys := make([]uint64, ends[len(m.nodes)])
	for _, l := range m.links.all() {
		keys[ends[l.from]] = uint64(l.labelPlusOne)<<32 | uint64(l.to)
		ends[l.from]++
	}
	for slot := 1; slot < len(m.nodes); slot++ {
		group := keys[ends[slot-1]:ends[slot]]
		slices.Sort(group)
		for i := 1; i < len(group); i++ {
			if group[i] != group[i-1] {
				continue
			}
			if edge, ok := m.edge(link{uint32(slot), uint32(group[i]), uint32(group[i] >> 32)}); ok {
				m.parallel[edge]++
			}
		}
	}
}
