// Command benchmarks measures every published figure and rewrites the tables
// and the plot of docs/benchmarks.md. Run it from the top of the repository, on
// an otherwise idle machine. Arguments name the sections to measure; the default
// is all.
package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"os/signal"
	"slices"
	"strings"

	"github.com/lcr-adapter/lcr-adapter/integration/internal/neo4jtest"
	"github.com/lcr-adapter/lcr-adapter/integration/internal/sidecartest"
)

const document = "docs/benchmarks.md"

type section struct {
	name    string
	measure func(*harness) (*table, error)
}

var sections = []section{
	{"landmarks", landmarks},
	{"labels", manyLabels},
	{"hard", hardGraphs},
	{"sets", sets},
	{"regular", regularPaths},
	{"trees", trees},
	{"techniques", techniques},
	{"guides", guides},
	{"cancellation", cancellation},
	{"cores", cores},
	{"scale", scale},
	{"serdi", againstSerdi},
	{"oxigraph", againstOxigraph},
	{"snapshots", snapshots},
	{"growth", growth},
	{"changes", changes},
	{"cypher", cypher},
	{"commits", commits},
	{"boundary", boundary},
	{"soak", soak},
	{"sparql", sparqlEndpoints},
	{"fuseki", fusekiModule},
	{"sizing", sizing},
}

func main() {
	log.SetFlags(log.Ltime)
	if err := run(os.Args[1:]); err != nil {
		log.Fatal(err)
	}
}

func run(names []string) (err error) {
	for _, name := range names {
		if !slices.ContainsFunc(sections, func(s section) bool { return s.name == name }) {
			return fmt.Errorf("%s has no section %q", document, name)
		}
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	folder, err := os.MkdirTemp("", "lcr-benchmarks")
	if err != nil {
		return err
	}
	h := &harness{ctx: ctx, folder: folder, servers: map[bool]*neo4jtest.Server{}}
	defer func() { err = errors.Join(err, h.stopServers(), os.RemoveAll(folder)) }()
	h.binary, err = sidecartest.Build(folder)
	if err != nil {
		return err
	}
	for _, s := range sections {
		if len(names) > 0 && !slices.Contains(names, s.name) {
			continue
		}
		t, err := s.measure(h)
		if errors.Is(err, errNoRealGraphs) || errors.Is(err, errMissingTool) {
			log.Printf("skipping %s: %v", s.name, err)
			continue
		}
		if err == nil {
			fmt.Println(t)
			err = rewrite(s.name, t.String())
		}
		if err != nil {
			return fmt.Errorf("section %s: %w", s.name, err)
		}
	}
	return nil
}

// rewrite replaces the text between a section's two markers in the document.
func rewrite(name, text string) error {
	old, err := os.ReadFile(document)
	if err != nil {
		return err
	}
	start, end := "<!-- "+name+" -->\n", "<!-- end -->"
	before, rest, _ := strings.Cut(string(old), start)
	_, after, found := strings.Cut(rest, end)
	if !found {
		return fmt.Errorf("%s lacks the markers %q and %q", document, start, end)
	}
	return os.WriteFile(document, []byte(before+start+text+end+after), 0o644)
}
