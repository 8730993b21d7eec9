package integration

import (
	"context"
	"math/rand/v2"
	"strings"
	"sync/atomic"
	"testing"

	"golang.org/x/sync/errgroup"

	"github.com/lcr-adapter/lcr-adapter/adapter"
)

// A writer keeps creating and deleting pairs of nodes, so that ids are freed and
// reused. Each of its edges joins "from-X" to "to-X", which exposes an edge that was
// given another node's name.
func TestScanDuringWrites(t *testing.T) {
	db := emptyDatabase(t)
	stable := randomEdges(rand.New(rand.NewPCG(2, 2)), 500, 2000, "A", "B")
	// A plan that Neo4j caches for a nearly empty database must not stall later scans.
	db.insert(t, stable[:1])
	db.run(t, "CALL db.clearQueryCaches()", nil)
	wantEdges(t, load(t, db.source("name")), stable[0])
	db.insert(t, stable[1:])

	var rounds atomic.Int64
	ctx, stop := context.WithCancel(t.Context())
	writer, writing := errgroup.WithContext(ctx)
	writer.Go(func() error {
		for round := 0; writing.Err() == nil; round++ {
			for _, statement := range []string{
				`UNWIND range(1, 500) AS i WITH toString($round) + '.' + toString(i) AS x, i
				 CREATE (a:Brief {name: 'from-' + x, round: $round})-[:A]->(:Brief {name: 'to-' + x, round: $round})
				 FOREACH (j IN CASE i % 50 WHEN 0 THEN [1] ELSE [] END | CREATE (a)-[:RARE]->(a))`,
				"MATCH (n:Brief) WHERE n.round < $round DETACH DELETE n",
			} {
				if _, err := db.Run(context.WithoutCancel(ctx), statement, map[string]any{"round": round}); err != nil {
					return err
				}
			}
			rounds.Add(1)
		}
		return nil
	})
	defer func() {
		stop()
		if err := writer.Wait(); err != nil {
			t.Errorf("the writer failed: %v", err)
		}
	}()

	for scan := 0; (scan < 60 || rounds.Load() < 30) && writing.Err() == nil; scan++ {
		types := [][]string{nil, {"A", "B"}, {"RARE"}}[scan%3]
		got := edgesOf(t, load(t, db.source("name", types...)))
		if len(types) != 1 {
			for _, edge := range stable {
				if !got[edge] {
					t.Fatalf("scan %d lacks %q, which no write touched", scan, edge)
				}
			}
		}
		for _, edge := range stable {
			delete(got, edge)
		}
		for e := range got {
			x, brief := strings.CutPrefix(e.From, "from-")
			if !brief || e != edge(e.From, "A", "to-"+x) && e != edge(e.From, "RARE", e.From) {
				t.Fatalf("scan %d has %q, which never existed", scan, e)
			}
		}
	}
}

func TestKeyChangesHandsDuringScan(t *testing.T) {
	// The isolated nodes are read last, so they meet the change made after the first batch.
	prepare := func(t *testing.T) database {
		db := emptyDatabase(t)
		db.insert(t, []adapter.Edge{edge("n0", "R", "n1"), edge("n1", "R", "n2")})
		return db
	}
	t.Run("deleted and created again", func(t *testing.T) {
		db := prepare(t)
		dataset, err := adapter.Load(t.Context(), db.source("name"), afterFirstBatch(func() {
			db.run(t, "MATCH (n:Node) WITH n, n.name AS name DETACH DELETE n CREATE (:Node {name: name})", nil)
		}))
		if err != nil {
			t.Fatal(err)
		}
		wantNodes(t, dataset, "n0", "n1", "n2")
	})
	t.Run("moved to another node", func(t *testing.T) {
		db := prepare(t)
		err := interruptedLoad(t.Context(), t, db.source("name"), func() {
			db.run(t, "MATCH (n:Node) WITH n, n.name AS name SET n.name = 'old ' + name CREATE (:Node {name: name})", nil)
		})
		if !strings.Contains(err.Error(), "during the scan: load again") {
			t.Errorf("error = %v", err)
		}
	})
}
