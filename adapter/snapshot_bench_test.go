package adapter_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/core"
)

func BenchmarkOpenSnapshot(b *testing.B) {
	const nodes, degree = 1_000_000, 6
	random := rand.New(rand.NewPCG(1, 1))
	service := startIndexed(b, sourceFunc(func(_ context.Context, into *adapter.Loader) error {
		for i := range nodes {
			into.Node(fmt.Append(nil, "node", i))
		}
		for range nodes * degree {
			into.Edge(random.Uint32N(nodes), into.Label([]byte{'a' + byte(random.IntN(1+random.IntN(8)))}), random.Uint32N(nodes))
		}
		return nil
	}), adapter.Options{Engine: core.Options{Index: core.Search}})
	data := saved(b, service.Snapshot)
	source := onDisk(b, data)
	b.SetBytes(int64(len(data)))
	for b.Loop() {
		if _, err := adapter.Load(b.Context(), source, adapter.LoadOptions{}); err != nil {
			b.Fatal(err)
		}
	}
}
