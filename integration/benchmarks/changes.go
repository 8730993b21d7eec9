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

func changes(l *lab) (*table, error) {
	lines, err := l.goBenchmark("./core", "BenchmarkChanges")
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

// commits has two servers take turns. The one with the jar has its sidecar following, on the same cores.
func commits(l *lab) (*table, error) {
	const warmUps, rounds = 4, 11
	var servers [2]*neo4jtest.Server
	for i := range servers {
		var err error
		if servers[i], err = l.server(i == 1); err != nil {
			return nil, err
		}
	}
	t := newTable(1, "Relationships a commit", "Commits a second without", "With the jar", "Ratio")
	for _, size := range []int{1, 100} {
		var rates [2][]float64
		var ratios []float64
		for round := range warmUps + rounds {
			var now [2]float64
			for turn := range servers {
				i := (turn + round) % 2
				var err error
				if now[i], err = l.commitRate(servers[i], size); err != nil {
					return nil, err
				}
			}
			if round >= warmUps {
				rates[0], rates[1], ratios = append(rates[0], now[0]), append(rates[1], now[1]), append(ratios, now[1]/now[0])
			}
		}
		log.Println(ratios)
		t.add(fmt.Sprint(size), number(median(rates[0])), number(median(rates[1])), number(median(ratios)))
	}
	return t, l.stopServers()
}

// commitRate has four clients each create random relationships in one transaction and delete them in the next.
func (l *lab) commitRate(server *neo4jtest.Server, size int) (float64, error) {
	const clients = 4
	var done atomic.Int64
	var group errgroup.Group
	start := time.Now()
	for client := range clients {
		group.Go(func() error {
			// Each client keeps to its own nodes, so that they seldom wait for a lock.
			node := func() int { return rand.IntN(serverNodes/clients)*clients + client }
			for time.Since(start) < 2*time.Second {
				pairs := make([][]int, size)
				for i := range pairs {
					pairs[i] = []int{node(), node()}
				}
				rows, err := server.Run(l.ctx, eachPair+"CREATE (a)-[r:T1]->(b) RETURN collect(id(r))", map[string]any{"pairs": pairs})
				if err == nil {
					_, err = server.Run(l.ctx, "UNWIND $ids AS i MATCH ()-[r]->() WHERE id(r) = i DELETE r", map[string]any{"ids": rows[0][0]})
				}
				if err != nil && !bolt.IsRetryable(err) {
					return err
				} else if err == nil {
					done.Add(2)
				}
			}
			return nil
		})
	}
	err := group.Wait()
	return float64(done.Load()) / time.Since(start).Seconds(), err
}
