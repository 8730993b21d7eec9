package path_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/core"
	"github.com/lcr-adapter/lcr-adapter/sparql"
)

func nodeName(node int) string { return fmt.Sprintf("<urn:n:%d>", node) }

// propertyGraph is a source with relationship types and node labels.
type propertyGraph []edge

func (g propertyGraph) Load(_ context.Context, into *adapter.Loader) (adapter.Notation, error) {
	var ids [nodes]core.Vertex
	for node := range nodes {
		ids[node], _ = into.Node([]byte(nodeName(node)))
		into.Classes(ids[node], classesOf(node))
	}
	for _, e := range g {
		into.Edge(ids[e.from], into.Label([]byte{e.label}), ids[e.to])
	}
	return g, nil
}

func (propertyGraph) Node(text string) (string, error) { return text, nil }

func (propertyGraph) Path(text string) (adapter.Path, error) { return sparql.ParseTypePath(text) }

func classesOf(node int) (own []string) {
	for _, class := range []byte(classes) {
		if isIn(node, class) {
			own = append(own, string(class))
		}
	}
	return own
}

// asRDF makes X and Y the last two nodes, and returns the graph with the rdf:type edges, which any label matches too.
func asRDF(graph []edge) (adapter.Source, []edge) {
	text := "PREFIX : <urn:> PREFIX ex: <urn:>\n"
	for _, e := range graph {
		text += fmt.Sprintf("%s :%c %s .\n", nodeName(e.from), e.label, nodeName(e.to))
	}
	for node := range nodes {
		for _, class := range classesOf(node) {
			text += fmt.Sprintf("%s a %s .\n", nodeName(node), nodeName(classNode(class[0])))
			graph = append(graph, edge{node, 't', classNode(class[0])})
		}
	}
	return sparql.Files{Paths: []string{"-"}, Stdin: strings.NewReader(text), Format: "turtle"}, graph
}

func classNode(class byte) int { return nodes - 2 + int(class-'X') }

func TestTextGivesTheAnswersOfRelationAlgebra(t *testing.T) {
	var pairs []adapter.Pair
	for i := range nodes * nodes {
		pairs = append(pairs, adapter.Pair{From: nodeName(i / nodes), To: nodeName(i % nodes)})
	}
	connected, asked := 0, 0
	for seed := range 16 {
		random := rand.New(rand.NewPCG(uint64(seed), 9))
		graph := randomGraph(random, 20+random.IntN(40))
		source, spellings := adapter.Source(propertyGraph(graph)), []string{"%c", ":%c", "`%c`", ":`%c`"}
		isRDF := seed%2 == 0
		if isRDF {
			source, graph = asRDF(graph)
			spellings = []string{":%c", "ex:%c", "<urn:%c>"}
		}
		name := func(letter byte) string {
			if isRDF && letter < 'a' {
				return fmt.Sprintf([]string{":n:%d", "<urn:n:%d>"}[random.IntN(2)], classNode(letter))
			}
			return fmt.Sprintf(spellings[random.IntN(len(spellings))], letter)
		}
		service := adapter.Start(source, adapter.Options{Engine: core.Options{Index: []core.Index{core.Search, core.Views}[seed/2%2]}})
		t.Cleanup(service.Close)
		if err := service.WaitIndexed(t.Context()); err != nil {
			t.Fatal(err)
		}
		for range 80 {
			e := randomExpression(random, everyOperator, 1+random.IntN(4))
			text, want := e.write(random, name), e.evaluate(graph)
			answers, _, err := service.Reachable(t.Context(), adapter.Query{Path: text}, pairs)
			var got relation
			for i, found := range answers {
				if found {
					got[i/nodes] |= 1 << (i % nodes)
					connected++
				}
			}
			if asked += len(pairs); err != nil || got != want {
				t.Fatalf("seed %d, %q: %v\n got %b\nwant %b", seed, text, err, got, want)
			}
		}
	}
	if connected < asked/20 || connected > asked/2 {
		t.Errorf("%d of %d pairs are connected, so one answer is hardly tested", connected, asked)
	}
}
