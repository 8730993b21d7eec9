package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/lcr-adapter/lcr-adapter/integration/internal/fusekitest"
	"github.com/lcr-adapter/lcr-adapter/integration/internal/servertest"
)

const onDisk, inMemory = "tdb2", "memory"

func (t taxonomy) service(store string) string { return "/" + t.name + "-" + store }

// fuseki starts a server that has each graph in both stores.
func (h *harness) fuseki(graphs []taxonomy, withModule bool) (*fusekitest.Server, error) {
	options := fusekitest.Options{Heap: "4g"}
	if withModule {
		jar, err := fusekitest.Jar(h.ctx)
		if err != nil {
			return nil, err
		}
		options.Jars = []string{jar}
	}
	for _, graph := range graphs {
		database, err := h.tdb2(graph)
		if err != nil {
			return nil, err
		}
		for store, dataset := range map[string]string{onDisk: fusekitest.TDB2(database), inMemory: fusekitest.InMemoryOf(graph.file)} {
			if withModule {
				dataset = fusekitest.WithSidecar(dataset, h.binary)
			}
			options.Config += fusekitest.Service(graph.service(store), dataset)
		}
	}
	log.Println("starting Fuseki")
	return fusekitest.Start(h.ctx, options)
}

// tdb2 returns a new copy of the graph's database, since a server locks its own.
func (h *harness) tdb2(graph taxonomy) (string, error) {
	original := graph.file + ".tdb2"
	if _, err := os.Stat(original); err != nil {
		log.Println("loading", graph.title, "into TDB2")
		if err := fusekitest.BulkLoad(h.ctx, original, graph.file); err != nil {
			return "", err
		}
	}
	folder, err := os.MkdirTemp(h.folder, graph.name)
	if err != nil {
		return "", err
	}
	return folder, os.CopyFS(folder, os.DirFS(original))
}

func (t taxonomy) everyOther() string { return "(" + t.subclass + "/" + t.subclass + ")*" }

func (t taxonomy) distinctInstances(name, class string) question {
	return question{name, "SELECT (COUNT(DISTINCT ?x) AS ?n) { ?x " + t.instance + "/" + t.subclass + "* " + class + " }", asCSV}
}

// regularQuestions are expensive, and their paths are more than a closure of one step.
func (t taxonomy) regularQuestions() []question {
	top := vertex(largestClosure(t.subclasses, t.topClasses)[0])
	return []question{
		t.distinctInstances("`type/subClassOf*`, distinct", top),
		countQuestion("`(p/p)*`, counted", "?x "+t.everyOther()+" "+top),
		countQuestion("`p*` or `q`, counted", "?x "+t.subclass+"*|"+t.instance+" "+top),
	}
}

// cheapQuestions are those that the module can only slow down. They include small closures
// that Jena alone would finish just after its head start.
func (t taxonomy) cheapQuestions() []question {
	var questions []question
	for _, size := range []int{10, 100, 300, 1000, 3000} {
		questions = append(questions, countQuestion("Closure of about "+number(float64(size))+", counted", "?x "+t.subclass+"* "+t.classWith(size)))
	}
	class := t.classWith(300)
	return append(questions,
		countQuestion("A small closure for each of 300 rows", "?x "+t.subclass+"* "+class+" . ?x "+t.subclass+"+ ?y"),
		countQuestion("A small `(p/p)*`", "?x "+t.everyOther()+" "+class),
		countQuestion("A small `p*` or `q`", "?x "+t.subclass+"*|"+t.instance+" "+class),
		t.distinctInstances("A small `type/subClassOf*`, distinct", class),
		countQuestion("`p{,3}`, not taken", "?x "+t.subclass+"{,3} "+class),
		countQuestion("No path", "?x "+t.subclass+" "+class))
}

// fusekiModule compares a Fuseki that has the module with one that does not.
func fusekiModule(h *harness) (_ *table, err error) {
	graphs, err := h.taxonomies()
	if err != nil {
		return nil, err
	}
	module, err := h.fuseki(graphs, true)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, module.Close()) }()
	plain, err := h.fuseki(graphs, false)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, plain.Close()) }()

	t := newTable(2, "Graph", "Query", "TDB2 ms", "With the module", "Gain", "In memory ms", "With the module", "Gain")
	// The large graph's long queries go first: they leave a core free for both JVMs' compilers.
	for _, graph := range slices.Backward(graphs) {
		var urls []string
		for _, store := range []string{onDisk, inMemory} {
			urls = append(urls, plain.URL(graph.service(store)), module.URL(graph.service(store)))
			if err := h.awaitSidecar(urls[len(urls)-1]); err != nil {
				return nil, fmt.Errorf("%w\n%s", err, module.Log())
			}
		}
		large, upwards := graph.questions()
		large = append(large, graph.regularQuestions()...)
		cheap := append([]question{upwards}, graph.cheapQuestions()...)
		for i, q := range slices.Concat(large, cheap) {
			if i < len(large) {
				err = errors.Join(h.repeatQuestion(q, urls[1]), h.repeatQuestion(q, urls[3]))
			} else if i == len(large) {
				err = h.warmEndpoints(cheap, urls...)
			}
			if err != nil {
				return nil, err
			}
			times, err := h.timeEndpoints(q, urls...)
			if err != nil {
				return nil, err
			}
			t.add(graph.title, q.name, number(times[0]), number(times[1]), ratio(times[0], times[1]), number(times[2]), number(times[3]), ratio(times[2], times[3]))
		}
	}
	return t, nil
}

func (h *harness) awaitSidecar(url string) error {
	state := question{query: `SELECT ?state { "state" <urn:lcr-adapter:fuseki:status> ?state }`, accept: asCSV}
	return servertest.Await(h.ctx, 2*time.Minute, func(context.Context) (bool, error) {
		reply, err := h.askEndpoint(url, state)
		return strings.Contains(string(reply), "ready"), err
	})
}
