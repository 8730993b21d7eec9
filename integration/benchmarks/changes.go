package main

import (
	"fmt"
	"log"
	"math/rand/v2"
	"sync/atomic"
	"time"

	bolt "github.com/neo4j/neo4j-go-driver/v5/neo4j"
	"golang.org/x/sync/errgroup"

	"github.com/lcr-adapter/lcr-adapter/integration/internal/neo4jtest"
)

func changes(h *harness) (*table, error) {
	lines, err := h.goBenchmark("./core", "BenchmarkChanges")
	t := newTable(1, "Graph", "Rebuild s", "Insertion µs", "Share of a rebuild", "Changes a second", "Rebuilds",
		"True, mean", "True, worst", "False, mean", "False, worst")
	for _, line := range lines {
		m := line.metrics
		t.add(line.group, number(m["rebuild-s"]), number(m["insertion-ns"]/1e3), number(m["insertion-ns"]/m["rebuild-s"]/1e7)+"%",
			number(m["changes/s"]), number(m["rebuilds"]),
			ratio(m["true-mean"], 1), ratio(m["true-worst"], 1), ratio(m["false-mean"], 1), ratio(m["false-worst"], 1))
	}
	return t, err
}

// commits measures a server with the jar and one without, in turns. The sidecar follows the first, on the same cores.
func commits(h *harness) (*table, error) {
	const warmUps, rounds = 4, 11
	var servers [2]*neo4jtest.Server
	for i := range servers {
		server, err := h.server(i == 1)
		if err != nil {
			return nil, err
		}
		servers[i] = server
	}
	t := newTable(1, "Relationships a commit", "Commits a second without", "With the jar", "Ratio")
	for _, size := range []int{1, 100} {
		var rates [2][]float64
		var ratios []float64
		for round := range warmUps + rounds {
			for turn := range servers {
				i := (turn + round) % 2
				rate, err := h.commitRate(servers[i], size)
				if err != nil {
					return nil, err
				}
				rates[i] = append(rates[i], rate)
			}
			ratios = append(ratios, rates[1][round]/rates[0][round])
		}
		log.Println(ratios[warmUps:])
		t.add(fmt.Sprint(size), number(median(rates[0][warmUps:])), number(median(rates[1][warmUps:])), number(median(ratios[warmUps:])))
	}
	return t, h.stopServers()
}

// commitRate returns the commits a second of four clients. Each creates random
// relationships in one transaction and deletes them in the next.
func (h *harness) commitRate(server *neo4jtest.Server, size int) (float64, error) {
	const clients = 4
	var commitCount atomic.Int64
	var group errgroup.Group
	start := time.Now()
	for client := range clients {
		group.Go(func() error {
			// Each client uses its own nodes, so that they seldom wait for a lock.
			node := func() int { return rand.IntN(serverNodes/clients)*clients + client }
			for time.Since(start) < 2*time.Second {
				pairs := make([][]int, size)
				for i := range pairs {
					pairs[i] = []int{node(), node()}
				}
				rows, err := server.Run(h.ctx, eachPair+"CREATE (a)-[r:T1]->(b) RETURN collect(id(r))", map[string]any{"pairs": pairs})
				if err == nil {
					_, err = server.Run(h.ctx, "UNWIND $ids AS i MATCH ()-[r]->() WHERE id(r) = i DELETE r", map[string]any{"ids": rows[0][0]})
				}
				if err != nil && !bolt.IsRetryable(err) {
					return err
				} else if err == nil {
					commitCount.Add(2)
				}
			}
			return nil
		})
	}
	err := group.Wait()
	return float64(commitCount.Load()) / time.Since(start).Seconds(), err
}
