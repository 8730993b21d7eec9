package main

import (
	"bufio"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// A taxonomy is a file of N-Triples with a hierarchy in it, and the facts from which questions about it are made.
type taxonomy struct {
	// name also names its Fuseki services.
	name, title, file string
	// subclass and instance are predicates.
	subclass, instance string
	// subclasses lists each class's direct subclasses, by number.
	subclasses [][]int
	// The largest class is looked for among this many of the first.
	topClasses int
	// path is used for the far and the unconnected pair. steps lists each node's successors over it.
	path  string
	steps [][]int
}

// A question is a query, and how an engine should send its result.
type question struct{ name, query, accept string }

const (
	asJSON = "application/sparql-results+json"
	asCSV  = "text/csv"
)

func vertex(number int) string { return fmt.Sprintf("<urn:v:%d>", number) }

func askQuestion(name, from, path, to string) question {
	return question{name, fmt.Sprintf("ASK { %s %s %s }", from, path, to), asJSON}
}

func countQuestion(name, pattern string) question {
	return question{name, "SELECT (COUNT(*) AS ?n) { " + pattern + " }", asCSV}
}

// taxonomies returns the small one first.
func (h *harness) taxonomies() ([]taxonomy, error) {
	wordNet, err := h.wordNet()
	if err != nil {
		return nil, err
	}
	classes := 1_000_000
	if size := os.Getenv("LCR_BENCH_CLASSES"); size != "" {
		classes, err = strconv.Atoi(size)
		if err != nil || classes < 10_000 {
			return nil, fmt.Errorf("LCR_BENCH_CLASSES is %q, but must be a number from 10000 on", size)
		}
	}
	hierarchy, err := h.hierarchy(classes)
	return []taxonomy{wordNet, hierarchy}, err
}

// hierarchy gives each class a parent, every fifth a second one, and every fifth an instance.
func (h *harness) hierarchy(classes int) (taxonomy, error) {
	t := taxonomy{
		name: "classes", title: number(float64(classes)) + " classes", file: filepath.Join(h.folder, "classes.nt"), subclasses: make([][]int, classes), topClasses: 20,
		subclass: "<http://www.w3.org/2000/01/rdf-schema#subClassOf>", instance: "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>",
	}
	t.path, t.steps = "(^"+t.subclass+")*", t.subclasses
	random := rand.New(rand.NewPCG(1, 1))
	return t, writeFile(t.file, func(out *bufio.Writer) error {
		for class := 1; class < classes; class++ {
			for parents := 1 + random.IntN(5)/4; parents > 0; parents-- {
				parent := class/8 + random.IntN(1+class*3/8)
				t.subclasses[parent] = append(t.subclasses[parent], class)
				_, _ = fmt.Fprintln(out, vertex(class), t.subclass, vertex(parent), ".")
			}
			if class%5 == 0 {
				_, _ = fmt.Fprintf(out, "<urn:i:%d> %s %s .\n", class, t.instance, vertex(class))
			}
		}
		return nil
	})
}

// wordNet has hypernyms as label 0, related forms as 1, and instances' hypernyms as 5.
func (h *harness) wordNet() (taxonomy, error) {
	const nodes = 40_943
	t := taxonomy{
		name: "wn18rr", title: "wn18rr", file: filepath.Join(h.folder, "wn18rr.nt"), subclasses: make([][]int, nodes), steps: make([][]int, nodes), topClasses: nodes,
		subclass: "<urn:p:0>", instance: "<urn:p:5>", path: "(^<urn:p:0>|<urn:p:1>)*",
	}
	graph, err := h.graphFile(input{real: "wn18rr"})
	if err != nil {
		return t, err
	}
	triples, err := h.gunzip(graph)
	if err != nil {
		return t, err
	}
	for line := range strings.Lines(string(triples)) {
		var from, label, to int
		if _, err := fmt.Sscanf(line, "<urn:v:%d> <urn:p:%d> <urn:v:%d>", &from, &label, &to); err != nil || max(from, to) >= nodes {
			return t, errors.Join(fmt.Errorf("wn18rr has the line %q", line), err)
		}
		switch label {
		case 0:
			t.subclasses[to], t.steps[to] = append(t.subclasses[to], from), append(t.steps[to], from)
		case 1:
			t.steps[from] = append(t.steps[from], to)
		}
	}
	return t, os.WriteFile(t.file, triples, 0o600)
}

func (h *harness) gunzip(path string) ([]byte, error) { return h.command("gzip", "-dc", path).Output() }

// closure lists what a node reaches, the nearest first. It stops soon after it has more than limit.
func closure(edges [][]int, start, limit int) []int {
	reached, seen := []int{start}, map[int]bool{start: true}
	for i := 0; i < len(reached) && len(reached) <= limit; i++ {
		for _, next := range edges[reached[i]] {
			if !seen[next] {
				seen[next], reached = true, append(reached, next)
			}
		}
	}
	return reached
}

// largestClosure returns the largest closure of one of the first nodes that leaves out at least 1% of the graph.
func largestClosure(edges [][]int, candidates int) (best []int) {
	for start := range candidates {
		if reached := closure(edges, start, len(edges)); len(reached) > len(best) && len(reached) < len(edges)*99/100 {
			best = reached
		}
	}
	return best
}

// classWith returns a class that has about that many subclasses.
func (t taxonomy) classWith(want int) string {
	best, bestGap := 0, want
	for class := range t.subclasses {
		size := len(closure(t.subclasses, class, 2*want))
		if gap := max(size-want, want-size); gap < bestGap {
			best, bestGap = class, gap
		}
		if bestGap <= want/10 {
			break
		}
	}
	return vertex(best)
}

// questions returns the expensive questions, and one cheap pair that goes up the hierarchy.
func (t taxonomy) questions() (large []question, upwards question) {
	reached := largestClosure(t.steps, 20)
	outside := len(t.steps) - 1
	for len(t.steps[outside]) == 0 || slices.Contains(reached, outside) {
		outside--
	}
	classes := largestClosure(t.subclasses, t.topClasses)
	start, top := vertex(reached[0]), vertex(classes[0])
	size := number(float64(len(reached)))
	return []question{
		askQuestion("ASK, far pair", start, t.path, vertex(reached[len(reached)-1])),
		askQuestion("ASK, unconnected pair", start, t.path, vertex(outside)),
		countQuestion("Closure of "+size+", counted", start+" "+t.path+" ?x"),
		{"Closure of " + size + ", listed", "SELECT ?x { " + start + " " + t.path + " ?x }", asCSV},
		countQuestion("`type/subClassOf*`, counted", "?x "+t.instance+"/"+t.subclass+"* "+top),
	}, askQuestion("ASK, up from a leaf", vertex(classes[len(classes)-1]), t.subclass+"*", top)
}
