package main

import (
	"errors"
	"fmt"
	"log"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/lcr-adapter/lcr-adapter/integration/internal/fusekitest"
)

const onDisk, inMemory = "tdb2", "memory"

func (t taxonomy) service(store string) string { return "/" + t.name + "-" + store }

// fuseki starts a server that has each graph in both stores.
func (l *lab) fuseki(graphs []taxonomy, withModule bool) (*fusekitest.Server, error) {
	options := fusekitest.Options{Heap: "4g"}
	if withModule {
		jar, err := fusekitest.Jar(l.ctx)
		if err != nil {
			return nil, err
		}
		options.Jars = []string{jar}
	}
	for _, graph := range graphs {
		database, err := l.tdb2(graph)
		if err != nil {
			return nil, err
		}
		for store, dataset := range map[string]string{onDisk: fusekitest.TDB2(database), inMemory: fusekitest.InMemoryOf(graph.file)} {
			if withModule {
				dataset = fusekitest.WithSidecar(dataset, l.binary())
			}
			options.Config += fusekitest.Service(graph.service(store), dataset)
		}
	}
	log.Println("starting Fuseki")
	return fusekitest.Start(l.ctx, options)
}

// tdb2 returns a new copy of the graph's database, since a server locks its own.
func (l *lab) tdb2(graph taxonomy) (string, error) {
	original := graph.file + ".tdb2"
	if _, err := os.Stat(original); err != nil {
		log.Println("loading", graph.title, "into TDB2")
		if err := fusekitest.BulkLoad(l.ctx, original, graph.file); err != nil {
			return "", err
		}
	}
	folder, err := os.MkdirTemp(l.folder, graph.name)
	if err != nil {
		return "", err
	}
	return folder, os.CopyFS(folder, os.DirFS(original))
}

// cheapQuestions are those that the module can only slow down. Among the small closures
// are some that Jena would have ended just after its head start.
func (t taxonomy) cheapQuestions() []question {
	var questions []question
	for _, size := range []int{10, 100, 300, 1000, 3000} {
		questions = append(questions, counted("Closure of about "+number(float64(size))+", counted", "?x "+t.subclass+"* "+t.classWith(size)))
	}
	class := t.classWith(300)
	return append(questions,
		counted("A small closure for each of 300 rows", "?x "+t.subclass+"* "+class+" . ?x "+t.subclass+"+ ?y"),
		counted("`(p/p)*`, not taken", "?x ("+t.subclass+"/"+t.subclass+")* "+class),
		counted("No path", "?x "+t.subclass+" "+class))
}

// fusekiModule puts a Fuseki with the module beside one without.
func fusekiModule(l *lab) (_ *table, err error) {
	graphs, err := l.taxonomies()
	if err != nil {
		return nil, err
	}
	module, err := l.fuseki(graphs, true)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, module.Close()) }()
	plain, err := l.fuseki(graphs, false)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, plain.Close()) }()

	t := newTable(2, "Graph", "Query", "TDB2 ms", "With the module", "Gain", "In memory ms", "With the module", "Gain")
	// The large graph's long queries leave a core free, on which both JVMs compile.
	for _, graph := range slices.Backward(graphs) {
		var urls []string
		for _, store := range []string{onDisk, inMemory} {
			urls = append(urls, plain.URL(graph.service(store)), module.URL(graph.service(store)))
			if err := l.awaitSidecar(urls[len(urls)-1]); err != nil {
				return nil, fmt.Errorf("%w\n%s", err, module.Log())
			}
		}
		large, upwards := graph.questions()
		cheap := append([]question{upwards}, graph.cheapQuestions()...)
		for i, q := range slices.Concat(large, cheap) {
			if i < len(large) {
				err = errors.Join(l.recur(q, urls[1]), l.recur(q, urls[3]))
			} else if i == len(large) {
				err = l.warmEndpoints(cheap, urls...)
			}
			if err != nil {
				return nil, err
			}
			times, err := l.raceEndpoints(q, urls...)
			if err != nil {
				return nil, err
			}
			t.add(graph.title, q.name, number(times[0]), number(times[1]), ratio(times[0], times[1]), number(times[2]), number(times[3]), ratio(times[2], times[3]))
		}
	}
	return t, nil
}

func (l *lab) awaitSidecar(url string) error {
	state := question{query: `SELECT ?state { "state" <urn:lcr-adapter:fuseki:status> ?state }`, accept: asCSV}
	for range 1200 {
		if reply, err := l.askEndpoint(url, state); err != nil || strings.Contains(string(reply), "ready") {
			return err
		}
		time.Sleep(100 * time.Millisecond)
	}
	return fmt.Errorf("the sidecar of %s is not ready", url)
}
