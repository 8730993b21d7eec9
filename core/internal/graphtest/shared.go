package graphtest

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
)

// Real reads a graph from $LCR_TEST_DATA/graphs, or skips the test.
func Real(t testing.TB, name string) Edges {
	var g Edges
	eachLine(t, name+".nt.gz", func(line string) {
		ids := numbers(t, line)
		g.List = append(g.List, graph.Edge{From: ids[0], Label: ids[1], To: ids[2]})
		g.Vertices = max(g.Vertices, int(ids[0])+1, int(ids[2])+1)
		g.Labels = max(g.Labels, int(ids[1])+1)
	})
	return g
}

// Question is a line of a query file: does From reach To over Labels?
type Question struct {
	From, To uint32
	Path     string // as written, so equal for equal label sets
	Labels   dense.Bits
	Want     bool
}

// Questions reads a query file, such as "robots.mixed", of a graph with that many labels.
func Questions(t testing.TB, name string, labels int) []Question {
	var questions []Question
	sets := map[string]dense.Bits{}
	eachLine(t, name+".tsv.gz", func(line string) {
		ids, fields := numbers(t, line), strings.Split(line, "\t")
		path := fields[2]
		if sets[path] == nil {
			sets[path] = dense.NewBits(labels)
			for label := range uint32(labels) {
				if slices.Contains(ids[2:], label) != strings.Contains(path, "!") {
					sets[path].Add(label)
				}
			}
		}
		questions = append(questions, Question{ids[0], ids[1], path, sets[path], fields[3] == "true"})
	})
	return questions
}

func eachLine(t testing.TB, name string, each func(string)) {
	root := os.Getenv("LCR_TEST_DATA")
	if root == "" {
		t.Skip("set LCR_TEST_DATA to run on the real graphs")
	}
	packed, err := os.ReadFile(filepath.Join(root, "graphs", name))
	if err != nil {
		t.Fatal(err)
	}
	plain, err := gzip.NewReader(bytes.NewReader(packed))
	if err != nil {
		t.Fatal(err)
	}
	lines := bufio.NewScanner(plain)
	for lines.Scan() {
		each(lines.Text())
	}
	if err := lines.Err(); err != nil {
		t.Fatal(err)
	}
}

// numbers returns the ids in names such as <urn:v:12>.
func numbers(t testing.TB, line string) []uint32 {
	var ids []uint32
	for digits := range strings.FieldsFuncSeq(line, func(r rune) bool { return r < '0' || r > '9' }) {
		id, err := strconv.ParseUint(digits, 10, 32)
		if err != nil {
			t.Fatal(err)
		}
		ids = append(ids, uint32(id))
	}
	return ids
}
