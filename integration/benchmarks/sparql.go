package main

import (
	"context"
	"errors"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/lcr-adapter/lcr-adapter/integration/internal/neo4jtest"
	"github.com/lcr-adapter/lcr-adapter/integration/internal/servertest"
	"github.com/lcr-adapter/lcr-adapter/integration/internal/sidecartest"
)

// sparqlEndpoints compares /sparql with Fuseki and Oxigraph, each on the faster of its two stores.
func sparqlEndpoints(h *harness) (_ *table, err error) {
	if err := needTool("oxigraph"); err != nil {
		return nil, err
	}
	graphs, err := h.taxonomies()
	if err != nil {
		return nil, err
	}
	fuseki, err := h.fuseki(graphs, false)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, fuseki.Close()) }()
	t := newTable(2, "Graph", "Query", "Fuseki ms", "Oxigraph ms", "`/sparql` ms", "Gain")
	for _, graph := range graphs {
		if err := h.compareEngines(t, graph, fuseki.URL(graph.service(onDisk)), fuseki.URL(graph.service(inMemory))); err != nil {
			return nil, err
		}
	}
	return t, nil
}

func (h *harness) compareEngines(t *table, graph taxonomy, fuseki ...string) error {
	sidecar, err := sidecartest.Launch(h.ctx, h.binary, nil, "--data", graph.file)
	if err != nil {
		return err
	}
	defer sidecar.Kill()
	store := filepath.Join(h.folder, graph.name+"-oxigraph")
	for _, arguments := range [][]string{{"load", "--file", graph.file}, {"optimize"}} {
		if err := h.command("oxigraph", append(arguments, "--location", store)...).Run(); err != nil {
			return err
		}
	}
	diskURL, stop, err := h.oxigraph("serve-read-only", "--location", store)
	if err != nil {
		return err
	}
	defer stop()
	memoryURL, stop, err := h.oxigraph("serve")
	if err != nil {
		return err
	}
	defer stop()
	triples, err := os.Open(graph.file) // The client closes it.
	if err != nil {
		return err
	}
	if _, err := servertest.Send(h.ctx, http.DefaultClient, http.MethodPost, memoryURL+"/store?default", "application/n-triples", "*/*", triples); err != nil {
		return err
	}

	large, upwards := graph.questions()
	if err := h.warmEndpoints(append(graph.cheapQuestions(), upwards), fuseki...); err != nil {
		return err
	}
	for _, q := range append(large, upwards) {
		if err := h.repeatQuestion(q, sidecar.URL("/sparql")); err != nil {
			return err
		}
		times, err := h.timeEndpoints(q, append([]string{sidecar.URL("/sparql"), diskURL + "/query", memoryURL + "/query"}, fuseki...)...)
		if err != nil {
			return err
		}
		t.add(graph.title, q.name, number(slices.Min(times[3:])), number(slices.Min(times[1:3])), number(times[0]), ratio(slices.Min(times[1:]), times[0]))
	}
	return nil
}

// oxigraph starts a server, and returns once it answers.
func (h *harness) oxigraph(arguments ...string) (url string, stop func(), err error) {
	address, err := neo4jtest.UnusedAddress()
	if err != nil {
		return "", nil, err
	}
	server := h.command("oxigraph", append(arguments, "--bind", address)...)
	if err := server.Start(); err != nil {
		return "", nil, err
	}
	url, stop = "http://"+address, func() { _, _ = server.Process.Kill(), server.Wait() }
	err = servertest.Await(h.ctx, 30*time.Second, func(context.Context) (bool, error) {
		_, err := h.askEndpoint(url+"/query", question{query: "ASK {}", accept: asJSON})
		return err == nil, nil
	})
	if err != nil {
		stop()
	}
	return url, stop, err
}
