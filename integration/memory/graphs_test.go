package memory

import (
	"bufio"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
)

// A shape is a graph whose answers are known without a search. In a star, node 0 reaches all. In the
// others each node reaches those after it. That holds over label 0, and over all labels.
type shape struct {
	name  string
	nodes int
	star  bool
	// more is the number of further edges from each node, over a thousand labels.
	more int
}

// The numbers of nodes nearly fill the table of names, which makes the graph as small as it can be for them.
var (
	chain      = shape{name: "chain", nodes: 1_500_000}
	star       = shape{name: "star", nodes: 1_500_000, star: true}
	manyLabels = shape{name: "many labels", nodes: 1_500_000, more: 1}
)

const (
	firstLabel = "<urn:p:0>*"
	allLabels  = "!<urn:p:none>*"
)

func node(v int) string { return "<urn:v:" + strconv.Itoa(v) + ">" }

func number(node string) int {
	v, err := strconv.Atoi(strings.TrimSuffix(strings.TrimPrefix(node, "<urn:v:"), ">"))
	if err != nil {
		return -1
	}
	return v
}

func (s shape) reaches(from, to int) bool {
	return 0 <= from && from <= to && to < s.nodes && (!s.star || from == 0 || from == to)
}

func (s shape) count(from int) int {
	if s.star && from > 0 {
		return 1
	}
	return s.nodes - from
}

func (s shape) write(t *testing.T) string {
	file, err := os.Create(filepath.Join(t.TempDir(), "graph.nt"))
	must(t, err)
	out, random := bufio.NewWriter(file), rand.New(rand.NewPCG(1, 1))
	labels := rand.NewZipf(random, 1.01, 1, 998)
	edge := func(from int, label uint64, to int) {
		_, _ = fmt.Fprintf(out, "<urn:v:%d> <urn:p:%d> <urn:v:%d> .\n", from, label, to) // Flush has the error.
	}
	for v := range s.nodes - 1 {
		if s.star {
			edge(0, 0, v+1)
			continue
		}
		edge(v, 0, v+1)
		for range s.more {
			edge(v, 1+labels.Uint64(), v+1+random.IntN(s.nodes-v-1))
		}
	}
	must(t, out.Flush())
	must(t, file.Close())
	return file.Name()
}
