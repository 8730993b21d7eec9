package main

import (
	"bufio"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// A taxonomy is a file of N-Triples with a hierarchy in it, and the questions about that.
type taxonomy struct {
	// name is also that of its services.
	name, title, file string
	// subclass and instance are predicates.
	subclass, instance string
	// below lists each class's direct subclasses, by number.
	below [][]int
	// The large classes are among the first tops.
	tops int
	// path is what the far and unconnected pairs are asked over, and steps are its edges.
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

func asked(name, from, path, to string) question {
	return question{name, fmt.Sprintf("ASK { %s %s %s }", from, path, to), asJSON}
}

func counted(name, pattern string) question {
	return question{name, "SELECT (COUNT(*) AS ?n) { " + pattern + " }", asCSV}
}

// taxonomies returns the small one first.
func (l *lab) taxonomies() ([]taxonomy, error) {
	wordNet, err := l.wordNet()
	if err != nil {
		return nil, err
	}
	classes := 1_000_000
	if size := os.Getenv("LCR_BENCH_CLASSES"); size != "" {
		if classes, err = strconv.Atoi(size); err != nil || classes < 10_000 {
			return nil, fmt.Errorf("LCR_BENCH_CLASSES is %q, but must be a number from 10000 on", size)
		}
	}
	hierarchy, err := l.hierarchy(classes)
	return []taxonomy{wordNet, hierarchy}, err
}

// hierarchy gives each class a parent, every fifth a second one, and every fifth an instance.
func (l *lab) hierarchy(classes int) (taxonomy, error) {
	t := taxonomy{
		name: "classes", title: number(float64(classes)) + " classes", file: filepath.Join(l.folder, "classes.nt"), below: make([][]int, classes), tops: 20,
		subclass: "<http://www.w3.org/2000/01/rdf-schema#subClassOf>", instance: "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>",
	}
	t.path, t.steps = "(^"+t.subclass+")*", t.below
	random := rand.New(rand.NewPCG(1, 1))
	return t, writeFile(t.file, func(out *bufio.Writer) {
		for class := 1; class < classes; class++ {
			for parents := 1 + random.IntN(5)/4; parents > 0; parents-- {
				parent := class/8 + random.IntN(1+class*3/8)
				t.below[parent] = append(t.below[parent], class)
				_, _ = fmt.Fprintln(out, vertex(class), t.subclass, vertex(parent), ".")
			}
			if class%5 == 0 {
				_, _ = fmt.Fprintf(out, "<urn:i:%d> %s %s .\n", class, t.instance, vertex(class))
			}
		}
	})
}

// wordNet has hypernyms as label 0, related forms as 1, and instances' hypernyms as 5.
func (l *lab) wordNet() (taxonomy, error) {
	const nodes = 40_943
	t := taxonomy{
		name: "wn18rr", title: "wn18rr", file: filepath.Join(l.folder, "wn18rr.nt"), below: make([][]int, nodes), steps: make([][]int, nodes), tops: nodes,
		subclass: "<urn:p:0>", instance: "<urn:p:5>", path: "(^<urn:p:0>|<urn:p:1>)*",
	}
	folder, err := realGraphs()
	if err != nil {
		return t, err
	}
	triples, err := gunzip(filepath.Join(folder, "wn18rr.nt.gz"))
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
			t.below[to], t.steps[to] = append(t.below[to], from), append(t.steps[to], from)
		case 1:
			t.steps[from] = append(t.steps[from], to)
		}
	}
	return t, os.WriteFile(t.file, triples, 0o600)
}

func gunzip(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	reader, err := gzip.NewReader(file)
	if err != nil {
		return nil, err
	}
	return io.ReadAll(reader)
}

// closure lists what a node reaches, the nearest first, and stops soon after the most.
func closure(edges [][]int, start, most int) []int {
	reached, seen := []int{start}, map[int]bool{start: true}
	for i := 0; i < len(reached) && len(reached) <= most; i++ {
		for _, next := range edges[reached[i]] {
			if !seen[next] {
				seen[next], reached = true, append(reached, next)
			}
		}
	}
	return reached
}

// largest returns the largest closure of one of the first nodes, of those that leave out a hundredth of the graph.
func largest(edges [][]int, candidates int) (best []int) {
	for start := range candidates {
		if reached := closure(edges, start, len(edges)); len(reached) > len(best) && len(reached) < len(edges)*99/100 {
			best = reached
		}
	}
	return best
}

// classWith returns a class that has about that many subclasses.
func (t taxonomy) classWith(subclasses int) string {
	best, least := 0, subclasses
	for class := range t.below {
		size := len(closure(t.below, class, 2*subclasses))
		if off := max(size-subclasses, subclasses-size); off < least {
			if best, least = class, off; off <= subclasses/10 {
				break
			}
		}
	}
	return vertex(best)
}

// questions returns those with much work in them, and then a pair in the direction that has little.
func (t taxonomy) questions() (large []question, upwards question) {
	reached := largest(t.steps, 20)
	inside := slices.Sorted(slices.Values(reached))
	outside := len(t.steps) - 1
	for ; ; outside-- {
		if _, found := slices.BinarySearch(inside, outside); !found && len(t.steps[outside]) > 0 {
			break
		}
	}
	classes := largest(t.below, t.tops)
	start, top := vertex(reached[0]), vertex(classes[0])
	size := number(float64(len(reached)))
	return []question{
		asked("ASK, far pair", start, t.path, vertex(reached[len(reached)-1])),
		asked("ASK, unconnected pair", start, t.path, vertex(outside)),
		counted("Closure of "+size+", counted", start+" "+t.path+" ?x"),
		{"Closure of " + size + ", listed", "SELECT ?x { " + start + " " + t.path + " ?x }", asCSV},
		counted("`type/subClassOf*`, counted", "?x "+t.instance+"/"+t.subclass+"* "+top),
	}, asked("ASK, up from a leaf", vertex(classes[len(classes)-1]), t.subclass+"*", top)
}
