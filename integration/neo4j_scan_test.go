package integration

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/neo4j"
)

const scanTransactions = "SHOW TRANSACTIONS YIELD transactionId, metaData WHERE metaData.app = 'lcr-adapter' RETURN transactionId"

// The scan reads close ids by range and scattered ids by row. This graph takes each
// way through several batches.
func TestLongScans(t *testing.T) {
	db := emptyDatabase(t)
	random := rand.New(rand.NewPCG(1, 1))
	scattered := randomEdges(random, 20000, 36000, "A", "B")
	db.insert(t, scattered[:18000])
	db.run(t, "CREATE (:Node {name: 'hub'})", nil)
	db.run(t, `MATCH (hub:Node {name: 'hub'}) UNWIND range(1, 300000) AS i
		CALL (hub) { CREATE (hub)-[:FILLER]->(hub) } IN TRANSACTIONS OF 50000 ROWS`, nil)
	db.insert(t, scattered[18000:])
	span := db.run(t, "MATCH ()-[r:A|B]->() RETURN (max(id(r)) - min(id(r))) / count(r)", nil)[0][0].(int64)
	if span < 8 {
		t.Fatalf("A and B have one id in %d: too close together to be read by row", span)
	}
	all := append(slices.Clone(scattered), edge("hub", "FILLER", "hub"))

	for _, way := range []struct {
		name  string
		types []string
		edges []adapter.Edge
		total int64
	}{
		{"by range", nil, all, 336000},
		{"by range with types", []string{"A", "FILLER"}, ofTypes(all, "A", "FILLER"), int64(len(ofTypes(all, "A"))) + 300000},
		{"by row", []string{"A", "B"}, scattered, 36000},
	} {
		source := db.source("name", way.types...)
		t.Run(way.name+"/complete", func(t *testing.T) {
			var reports []int64
			dataset, err := adapter.Load(t.Context(), source, adapter.LoadOptions{Progress: func(done, total int64, _ string) {
				if reports = append(reports, done); total != way.total {
					t.Errorf("progress has the total %d, want %d", total, way.total)
				}
			}})
			if err != nil {
				t.Fatal(err)
			}
			wantEdges(t, dataset, way.edges...)
			if len(reports) < 3 || !slices.IsSorted(reports) || reports[len(reports)-1] != way.total {
				t.Errorf("progress = %v, want a rise to %d", reports, way.total)
			}
			db.wantNoScan(t)
		})
		t.Run(way.name+"/cancelled while the server is silent", func(t *testing.T) {
			relay := startRelay(t, db.Address)
			ctx, cancel := context.WithCancel(t.Context())
			defer cancel()
			err := interruptedLoad(ctx, t, through(relay, source), func() {
				relay.stalled.Store(true)
				time.AfterFunc(200*time.Millisecond, cancel)
			})
			if !errors.Is(err, context.Canceled) {
				t.Errorf("error = %v, want a cancellation", err)
			}
			db.wantNoScan(t)
		})
		t.Run(way.name+"/cancelled between batches", func(t *testing.T) {
			ctx, cancel := context.WithCancel(t.Context())
			defer cancel()
			if err := interruptedLoad(ctx, t, source, cancel); !errors.Is(err, context.Canceled) {
				t.Errorf("error = %v, want a cancellation", err)
			}
			db.wantNoScan(t)
		})
		t.Run(way.name+"/connection cut", func(t *testing.T) {
			relay := startRelay(t, db.Address)
			if err := interruptedLoad(t.Context(), t, through(relay, source), relay.cut); !strings.Contains(err.Error(), "connection was lost") {
				t.Errorf("error = %v", err)
			}
			db.wantNoScan(t)
		})
		t.Run(way.name+"/transaction terminated", func(t *testing.T) {
			err := interruptedLoad(t.Context(), t, source, func() {
				db.run(t, "TERMINATE TRANSACTIONS $ids", map[string]any{"ids": db.column(t, scanTransactions, nil)})
			})
			if !strings.Contains(err.Error(), "terminated") {
				t.Errorf("error = %v", err)
			}
		})
	}
}

func through(r *relay, source neo4j.Source) neo4j.Source {
	source.URI = "bolt://" + r.address
	return source
}

// afterFirstBatch runs action once, in the middle of a load.
func afterFirstBatch(action func()) adapter.LoadOptions {
	fired := false
	return adapter.LoadOptions{Progress: func(done, _ int64, _ string) {
		if done > 0 && !fired {
			fired = true
			action()
		}
	}}
}

// interruptedLoad returns the error of a load that must give no dataset.
func interruptedLoad(ctx context.Context, t *testing.T, source neo4j.Source, interrupt func()) error {
	t.Helper()
	dataset, err := adapter.Load(ctx, source, afterFirstBatch(interrupt))
	if err == nil || dataset != nil {
		t.Fatal("an interrupted load gave a dataset")
	}
	t.Log(err)
	return err
}

// wantNoScan waits until the server holds no transaction of a scan.
func (db database) wantNoScan(t *testing.T) {
	t.Helper()
	for deadline := time.Now().Add(30 * time.Second); len(db.column(t, scanTransactions, nil)) > 0; {
		if time.Now().After(deadline) {
			t.Fatal("the scan's transaction is still open in the server")
		}
		time.Sleep(50 * time.Millisecond)
	}
}
