package main

import (
	"bufio"
	"errors"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/lcr-adapter/lcr-adapter/integration/internal/neo4jtest"
)

// The graph inside Neo4j. Every tenth node has the label Doc.
const (
	serverNodes = 1_000_000
	docEvery    = 10
)

// server starts a Neo4j on the large graph, or returns the one that runs already.
func (l *lab) server(withJar bool) (*neo4jtest.Server, error) {
	if running := l.servers[withJar]; running != nil {
		return running, nil
	}
	options, err := l.importFiles()
	if err != nil {
		return nil, err
	}
	if withJar {
		jar, err := neo4jtest.Jar(l.ctx)
		if err != nil {
			return nil, err
		}
		options.Plugins = []string{jar, l.binary()}
		// The fallback must not stand in unnoticed.
		options.Settings = []string{"lcr.fallback=false", "lcr.sidecar.max_wait=60s"}
	}
	log.Println("importing into Neo4j")
	server, err := neo4jtest.Start(l.ctx, options)
	if err != nil {
		return nil, err
	}
	l.servers[withJar] = server
	if _, err := server.Run(l.ctx, "CALL db.awaitIndexes(600)", nil); err != nil || !withJar {
		return server, err
	}
	for deadline := time.Now().Add(10 * time.Minute); time.Now().Before(deadline); time.Sleep(time.Second) {
		rows, err := server.Run(l.ctx, "CALL lcr.status() YIELD state RETURN state", nil)
		if err != nil || rows[0][0] == "ready" {
			return server, err
		}
	}
	return nil, fmt.Errorf("the sidecar is not ready:\n%s", server.Log())
}

func (l *lab) stopServers() (err error) {
	for _, server := range l.servers {
		err = errors.Join(err, server.Close())
	}
	clear(l.servers)
	return err
}

// importFiles writes the graph as CSV, in which a node's id is its number.
func (l *lab) importFiles() (neo4jtest.Options, error) {
	nodes, relationships := filepath.Join(l.folder, "nodes.csv"), filepath.Join(l.folder, "relationships.csv")
	options := neo4jtest.Options{Import: []string{"--id-type=actual", "--nodes=" + nodes, "--relationships=" + relationships}}
	if _, err := os.Stat(relationships); err == nil {
		return options, nil
	}
	flags, err := l.flags(generated("pa", serverNodes, 6, 8))
	if err != nil {
		return options, err
	}
	triples, err := os.ReadFile(flags[1])
	if err != nil {
		return options, err
	}
	return options, errors.Join(
		writeFile(nodes, func(out *bufio.Writer) {
			_, _ = out.WriteString(":ID,:LABEL\n")
			for id := range serverNodes {
				_, _ = fmt.Fprintf(out, "%d,%s\n", id, map[bool]string{true: "Doc"}[id%docEvery == 0])
			}
		}),
		writeFile(relationships, func(out *bufio.Writer) {
			_, _ = out.WriteString(":START_ID,:TYPE,:END_ID\n")
			_, _ = strings.NewReplacer("> <urn:p:", ",T", "> <urn:v:", ",", "<urn:v:", "", "> .", "").WriteString(out, string(triples))
		}))
}

// writeFile relies on a bufio.Writer to keep its first error until Flush.
func writeFile(path string, write func(*bufio.Writer)) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	out := bufio.NewWriter(file)
	write(out)
	return errors.Join(out.Flush(), file.Close())
}
