package pruned

import (
	"context"
	"math"

	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
	"github.com/lcr-adapter/lcr-adapter/core/internal/metering"
)

// ranking orders the vertices by how good a landmark each should be.
type ranking struct {
	order []uint32 // vertex by rank
	rank  []uint32 // rank by vertex
}

// rankVertices counting-sorts by (in-degree+1)·(out-degree+1), rounded to six
// significant bits. Ties are ordered by stepping through the ids at golden-ratio strides: in
// the order of their ids, the vertices of a chain would need a quadratic number of entries.
func rankVertices(ctx context.Context, g *graph.Graph) ranking {
	const droppedBits, buckets = 18, 1 << 13
	n := g.Vertices
	r := ranking{order: dense.Make[uint32](n), rank: dense.Make[uint32](n)}
	starts := make([]uint32, buckets+1)
	metering.InParallel(ctx, 2, func(half int, meter *metering.Meter) {
		for v := uint32(half * n / 2); int(v) < (half+1)*n/2 && !meter.Spend(2+len(g.Out.Of(v))+len(g.In.Of(v))); v++ {
			score := float32(g.Out.Degree(v)+1) * float32(g.In.Degree(v)+1)
			r.rank[v] = buckets - 1 - math.Float32bits(score)>>droppedBits
		}
	})
	for _, bucket := range r.rank {
		starts[bucket+1]++
	}
	for bucket := range buckets {
		starts[bucket+1] += starts[bucket]
	}
	meter := metering.New(ctx)
	stride := int(float64(n) / math.Phi)
	for n > 1 && !coprime(stride, n) {
		stride++
	}
	for i, v := 0, stride%max(n, 1); i < n && !meter.Spend(2); i, v = i+1, (v+stride)%n {
		bucket := r.rank[v]
		r.rank[v], r.order[starts[bucket]] = starts[bucket], uint32(v)
		starts[bucket]++
	}
	return r
}

func coprime(a, b int) bool {
	for b != 0 {
		a, b = b, a%b
	}
	return a == 1
}
