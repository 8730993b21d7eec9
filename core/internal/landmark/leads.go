package landmark

import "slices"

// indexOthers builds the non-landmark index: up to b leads for each vertex
// that is no landmark, in the order of their degrees.
func (b *builder) indexOthers(order []uint32) {
	n, k := b.graph.Vertices, len(b.tables)
	// known holds the leads of the vertices that are indexed so far. For a
	// landmark they are the start of its table, as far as it names landmarks.
	known := make([][]lead, n)
	for rank, t := range b.tables {
		var leads []lead
		for _, other := range order[:k] {
			if len(leads) >= b.Entries || b.meter.Spend(1) {
				break
			}
			for _, mask := range t.masksOf(other) {
				leads = append(leads, lead{other, mask})
			}
		}
		known[order[rank]] = leads
	}
	markedBy := make([]uint32, n)
	total := 0
	for i, v := range order[k:] {
		known[v] = b.findLeads(v, known, markedBy)
		if total += len(known[v]); b.meter.Spend(1) {
			return
		}
		if i%1024 == 0 {
			b.Progress("other vertices", int64(i), int64(n-k))
		}
	}
	b.offsets, b.leads = make([]uint32, n+1), make([]lead, 0, total)
	for v, leads := range known {
		if b.rankOf[v] == 0 {
			b.leads = append(b.leads, leads...)
		}
		b.offsets[v+1] = uint32(len(b.leads))
	}
}

// findLeads is LabeledBFSPerNonLM. It visits each vertex once, so its leads are
// true but need not be minimal or complete.
func (b *builder) findLeads(from uint32, known [][]lead, markedBy []uint32) []lead {
	var leads []lead
	tryInsert := func(l lead) bool {
		if slices.ContainsFunc(leads, func(have lead) bool { return have.landmark == l.landmark && have.mask.within(l.mask) }) {
			return false
		}
		leads = slices.DeleteFunc(leads, func(have lead) bool { return have.landmark == l.landmark && l.mask.within(have.mask) })
		leads = append(leads, l)
		return true
	}
	marked := func(s state) bool { return markedBy[s.vertex] == from+1 }
	for b.queue.reset(from); len(leads) < b.Entries && !b.meter.Spend(1); {
		s, more := b.queue.pop()
		if !more {
			break
		}
		if marked(s) {
			continue
		}
		markedBy[s.vertex] = from + 1
		if b.rankOf[s.vertex] != 0 && !tryInsert(lead{s.vertex, s.mask}) {
			continue
		}
		for _, further := range known[s.vertex] {
			if len(leads) == b.Entries {
				break
			}
			tryInsert(lead{further.landmark, s.mask | further.mask})
		}
		b.pushNeighbours(s, marked)
	}
	return leads
}
