package pruned

import (
	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
	"github.com/lcr-adapter/lcr-adapter/core/internal/pace"
)

// maxCodeBytes keeps codes to graphs on which they are read from the cache.
// Beyond it the wait for memory outweighs the instructions that they save.
const maxCodeBytes = 32 << 20

// spellOut writes each row out as graph.Codes, which do the work of Pivot.Judge in a
// third of the instructions. Each label must have a bit of the table to itself.
func (t *table) spellOut(meter *pace.Meter) {
	n := len(t.sides[outSide].slots)
	t.codes = dense.Make[uint8](n << t.bits)
	for set := range uint64(1) << t.bits {
		if meter.Spend(n) {
			return
		}
		p, codes := t.pivot(set, set, t.bits, uint16(set)), t.codes[int(set)*n:][:n]
		for v := range codes {
			out, in := p.out.slots[v].end, p.in.slots[v].end
			leaves, arrives := int(p.out.bit(p.outRow, out)), int(p.in.bit(p.inRow, in))
			stays, unreached := dense.One(out>>maxTableBits != 0)&^leaves, dense.One(in>>maxTableBits != 0)&^arrives
			codes[v] = graph.Code(leaves, stays, arrives, unreached, dense.One(uint16(in)&p.signs == 0))
		}
	}
}
