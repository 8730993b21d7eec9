package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/lcr-adapter/lcr-adapter/integration/internal/neo4jtest"
	"github.com/lcr-adapter/lcr-adapter/integration/internal/servertest"
)

// The graph inside Neo4j. Every tenth node has the label Doc.
const (
	serverNodes = 1_000_000
	docEvery    = 10
)

// server starts a Neo4j on the large graph, or returns the one that runs already.
func (h *harness) server(withJar bool) (*neo4jtest.Server, error) {
	if running := h.servers[withJar]; running != nil {
		return running, nil
	}
	options, err := h.importFiles()
	if err != nil {
		return nil, err
	}
	if withJar {
		jar, err := neo4jtest.Jar(h.ctx)
		if err != nil {
			return nil, err
		}
		options.Plugins = []string{jar, h.binary}
		// Otherwise the fallback could be measured in place of the sidecar.
		options.Settings = []string{"lcr.fallback=false", "lcr.sidecar.max_wait=60s"}
	}
	log.Println("importing into Neo4j")
	server, err := neo4jtest.Start(h.ctx, options)
	if err != nil {
		return nil, err
	}
	h.servers[withJar] = server
	if _, err := server.Run(h.ctx, "CALL db.awaitIndexes(600)", nil); err != nil || !withJar {
		return server, err
	}
	err = servertest.Await(h.ctx, 10*time.Minute, func(ctx context.Context) (bool, error) {
		rows, err := server.Run(ctx, "CALL lcr.status() YIELD state RETURN state", nil)
		return err == nil && rows[0][0] == "ready", err
	})
	if err != nil {
		return nil, fmt.Errorf("the sidecar is not ready: %w\n%s", err, server.Log())
	}
	return server, nil
}

func (h *harness) stopServers() (err error) {
	for _, server := range h.servers {
		err = errors.Join(err, server.Close())
	}
	clear(h.servers)
	return err
}

// importFiles writes the graph as CSV, in which a node's id is its number.
func (h *harness) importFiles() (neo4jtest.Options, error) {
	nodes, relationships := filepath.Join(h.folder, "nodes.csv"), filepath.Join(h.folder, "relationships.csv")
	options := neo4jtest.Options{Import: []string{"--id-type=actual", "--nodes=" + nodes, "--relationships=" + relationships}}
	if _, err := os.Stat(relationships); err == nil {
		return options, nil
	}
	graph, err := h.graphFile(generated("pa", serverNodes, 6, 8))
	if err != nil {
		return options, err
	}
	triples, err := os.ReadFile(graph)
	if err != nil {
		return options, err
	}
	var nodeRows strings.Builder
	for id := range serverNodes {
		fmt.Fprintf(&nodeRows, "%d,%s\n", id, map[bool]string{true: "Doc"}[id%docEvery == 0])
	}
	relationshipRows := strings.NewReplacer("> <urn:p:", ",T", "> <urn:v:", ",", "<urn:v:", "", "> .", "").Replace(string(triples))
	return options, errors.Join(
		os.WriteFile(nodes, []byte(":ID,:LABEL\n"+nodeRows.String()), 0o600),
		os.WriteFile(relationships, []byte(":START_ID,:TYPE,:END_ID\n"+relationshipRows), 0o600))
}
