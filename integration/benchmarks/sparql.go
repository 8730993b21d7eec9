package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"time"

	"github.com/lcr-adapter/lcr-adapter/integration/internal/neo4jtest"
	"github.com/lcr-adapter/lcr-adapter/integration/internal/sidecartest"
)

// sparqlEndpoints puts /sparql beside Fuseki and Oxigraph, each on the faster of its two stores.
func sparqlEndpoints(l *lab) (_ *table, err error) {
	if _, err := exec.LookPath("oxigraph"); err != nil {
		return nil, fmt.Errorf("oxigraph is not on PATH: %w", errNoRival)
	}
	graphs, err := l.taxonomies()
	if err != nil {
		return nil, err
	}
	fuseki, err := l.fuseki(graphs, false)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, fuseki.Close()) }()
	t := newTable(2, "Graph", "Query", "Fuseki ms", "Oxigraph ms", "`/sparql` ms", "Gain")
	for _, graph := range graphs {
		if err := l.raceEngines(t, graph, fuseki.URL(graph.service(onDisk)), fuseki.URL(graph.service(inMemory))); err != nil {
			return nil, err
		}
	}
	return t, nil
}

func (l *lab) raceEngines(t *table, graph taxonomy, fuseki ...string) error {
	ctx, cancel := context.WithCancel(l.ctx)
	defer cancel()
	ours, err := sidecartest.Launch(ctx, l.binary(), nil, "--data", graph.file)
	if err != nil {
		return err
	}
	defer ours.Kill()
	store := filepath.Join(l.folder, graph.name+"-oxigraph")
	for _, arguments := range [][]string{{"load", "--file", graph.file}, {"optimize"}} {
		if err := l.command("oxigraph", append(arguments, "--location", store)...).Run(); err != nil {
			return err
		}
	}
	stored, stop, err := l.oxigraph("serve-read-only", "--location", store)
	if err != nil {
		return err
	}
	defer stop()
	held, stop, err := l.oxigraph("serve")
	if err != nil {
		return err
	}
	defer stop()
	if err := l.upload(held+"/store?default", graph); err != nil {
		return err
	}

	large, upwards := graph.questions()
	if err := l.warmEndpoints(append(graph.cheapQuestions(), upwards), fuseki...); err != nil {
		return err
	}
	for _, q := range append(large, upwards) {
		if err := l.recur(q, ours.URL("/sparql")); err != nil {
			return err
		}
		times, err := l.raceEndpoints(q, append([]string{ours.URL("/sparql"), stored + "/query", held + "/query"}, fuseki...)...)
		if err != nil {
			return err
		}
		t.add(graph.title, q.name, number(slices.Min(times[3:])), number(slices.Min(times[1:3])), number(times[0]), ratio(slices.Min(times[1:]), times[0]))
	}
	return nil
}

// oxigraph returns once a server answers.
func (l *lab) oxigraph(arguments ...string) (url string, stop func(), err error) {
	address, err := neo4jtest.UnusedAddress()
	if err != nil {
		return "", nil, err
	}
	server := l.command("oxigraph", append(arguments, "--bind", address)...)
	if err := server.Start(); err != nil {
		return "", nil, err
	}
	url, stop = "http://"+address, func() { _, _ = server.Process.Kill(), server.Wait() }
	for range 300 {
		if _, err = l.askEndpoint(url+"/query", question{query: "ASK {}", accept: asJSON}); err == nil {
			return url, stop, nil
		}
		time.Sleep(100 * time.Millisecond)
	}
	stop()
	return "", nil, err
}

func (l *lab) upload(url string, graph taxonomy) error {
	log.Println("uploading", graph.title, "to", url)
	file, err := os.Open(graph.file)
	if err != nil {
		return err
	}
	_, err = l.post(url, "application/n-triples", "*/*", file) // The client closes it.
	return err
}
