package sparql_test

import (
	"context"
	"encoding/binary"
	"errors"
	"io"
	"maps"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/core"
	"github.com/lcr-adapter/lcr-adapter/sparql"
)

// edgeSet is a source that is not RDF. It also has a node without edges.
type edgeSet map[adapter.Edge]bool

func (e edgeSet) Load(_ context.Context, into *adapter.Loader) (adapter.Notation, error) {
	into.Node([]byte("alone"))
	for edge := range e {
		from, _ := into.Node([]byte(edge.From))
		to, _ := into.Node([]byte(edge.To))
		into.Edge(from, into.Label([]byte(edge.Label)), to)
	}
	return e, nil
}

func (edgeSet) Node(text string) (string, error)       { return text, nil }
func (edgeSet) Path(text string) (adapter.Path, error) { return sparql.ParseTypePath(text) }

func edgesIn(dataset *adapter.Dataset) edgeSet {
	edges := edgeSet{}
	for from := range core.Vertex(dataset.Graph().Vertices()) {
		for label, heads := range dataset.Graph().Out(from) {
			for _, to := range heads {
				edges[adapter.Edge{From: dataset.Name(from), Label: dataset.LabelName(label), To: dataset.Name(to)}] = true
			}
		}
	}
	return edges
}

func TestAnEdgeTableComesBackWithAnyNames(t *testing.T) {
	for seed := range exportSeeds(60) {
		random, edges := rand.New(rand.NewPCG(seed, 2)), edgeSet{}
		name := func(least int) (text string) {
			for range least + random.IntN(4) {
				text += pick(random, "a", "7", "007", " ", "\t", ",", `"`, "\n", "\r", "\r\n", "\x00", "é", "\uFEFF", `\`, "#", "=", "<x:a>")
			}
			return text
		}
		for range pick(random, 0, 2, 50, 3000) {
			edges[adapter.Edge{From: name(0), Label: name(1), To: name(0)}] = true
		}
		service := startWritable(t, edges)
		for _, format := range []adapter.ExportFormat{"", adapter.ExportCSV} {
			text, warnings := exportOf(t, service, format)
			if got := edgesIn(load(t, fromText(text, false))); !maps.Equal(got, edges) || !strings.HasSuffix(warnings, "no edge: 1") {
				t.Fatalf("seed %d: %.2000q comes back otherwise, or it warned %q", seed, text, warnings)
			}
		}
		service.Close()
	}
}

// classSet is a source with the classes of each node, and an edge from each node to itself and to "hub".
type classSet map[string][]string

func (c classSet) Load(_ context.Context, into *adapter.Loader) (adapter.Notation, error) {
	hub, _ := into.Node([]byte("hub"))
	for name, classes := range c {
		node, _ := into.Node([]byte(name))
		into.Classes(node, classes)
		into.Edge(node, into.Label([]byte("R")), node)
		into.Edge(node, into.Label([]byte("R")), hub)
	}
	return edgeSet{}, nil
}

func classesIn(dataset *adapter.Dataset) classSet {
	classes := classSet{}
	for v := range core.Vertex(dataset.Graph().Vertices()) {
		classes[dataset.Name(v)] = slices.Sorted(slices.Values(dataset.Classes(v)))
	}
	return classes
}

func TestAnEdgeTableComesBackWithAnyClasses(t *testing.T) {
	for seed := range exportSeeds(30) {
		random, classes := rand.New(rand.NewPCG(seed, 3)), classSet{"hub": nil}
		for i := range pick(random, 0, 3, 200) {
			var own []string
			for range random.IntN(4) {
				class := ""
				for range 1 + random.IntN(2) {
					class += pick(random, "A", "7", "é", "_$", ":", "`", " ", "\t", ",", `"`, "\r\n", "\n", "=", "\uFFFD")
				}
				own = append(own, class)
			}
			classes[strconv.Itoa(i)] = slices.Compact(slices.Sorted(slices.Values(own)))
		}
		original, err := adapter.Load(t.Context(), classes, adapter.LoadOptions{})
		if err != nil {
			t.Fatal(err)
		}
		service, want := startWritable(t, classes), edgesIn(original)
		for _, format := range []adapter.ExportFormat{"", adapter.ExportCSV} {
			text, _ := exportOf(t, service, format)
			got := load(t, fromText(text, false))
			if _, _, err := got.Path("[A]"); err != nil || !maps.EqualFunc(classesIn(got), classes, slices.Equal) || !maps.Equal(edgesIn(got), want) {
				t.Fatalf("seed %d: %.2000q comes back otherwise: %v", seed, text, err)
			}
		}
		service.Close()
	}
}

func TestANodeHasTheClassesOfAllItsRows(t *testing.T) {
	const text = "from,label,to,from_classes,to_classes\na,R,b,User:`Team lead`,\nb,R,c, :Group : Open \nc,R,a\n\"\",R,a,,Admin\n"
	want := classSet{"a": {"Admin", "Team lead", "User"}, "b": {"Group", "Open"}, "c": nil, "": nil, "d": nil}
	for _, variant := range []string{text, "\uFEFF" + strings.ReplaceAll(text, "\n", "\r\n"), strings.ReplaceAll(text, ",", "\t")} {
		got := classesIn(load(t, sparql.Files{Paths: save(t, "more.csv", "from,label,to\nd,R,a\n", "edges.csv", variant)}))
		if !maps.EqualFunc(got, want, slices.Equal) {
			t.Errorf("%q gives %q", variant, got)
		}
	}
	for _, cell := range []string{"A;B", "Team lead", "A::B", "A:", "`A", "``", "`A`B"} {
		wantRefusal(t, fromText(text+"a,R,b,,"+cell+"\n", false), `:6:1: the cell under "to_classes" is not a list of classes`)
	}
	wantRefusal(t, fromText(text+"a,R,b,,,\n", false), ":6:1: the row has 6 cells, but the header has 5")
}

func TestATableWithoutClassesRefusesNodeTests(t *testing.T) {
	service := startWritable(t, fromText("from,label,to\na,R,b\n", false))
	saved, _ := exportOf(t, service, adapter.ExportSnapshot)
	_, _, err := startWritable(t, fromSnapshot(saved)).Count(t.Context(), adapter.Query{Path: "R/[A]"}, adapter.Set{Nodes: []string{"a"}})
	if !errors.Is(err, adapter.ErrNotLoaded) || !strings.Contains(err.Error(), "add the columns from_classes and to_classes") {
		t.Errorf("got %v", err)
	}
}

func TestATableTakesChangesAndIsSavedInASnapshot(t *testing.T) {
	service := startWritable(t, fromText("from,label,to\n007,WORKS FOR,7\n7,KNOWS,gone\n", false))
	change := adapter.Change{Add: []adapter.Edge{{From: "7", Label: "KNOWS", To: "a\tb"}}, Remove: []adapter.Edge{{From: "7", Label: "KNOWS", To: "gone"}}}
	if _, err := service.Change(t.Context(), change); err != nil {
		t.Fatal(err)
	}
	saved, _ := exportOf(t, service, adapter.ExportSnapshot)
	restored := startWritable(t, fromSnapshot(saved))
	count, _, err := restored.Count(t.Context(), adapter.Query{Path: "(KNOWS|`WORKS FOR`)+"}, adapter.Set{Nodes: []string{"007"}})
	if text, _ := exportOf(t, restored, ""); count != 2 || err != nil || text != "from\tlabel\tto\n007\tWORKS FOR\t7\n7\tKNOWS\t\"a\tb\"\n" {
		t.Errorf("got %d, %v and %q", count, err, text)
	}
	if _, _, err := tryExport(t, restored, adapter.ExportNQuads); !errors.Is(err, adapter.ErrInvalid) {
		t.Errorf("as N-Quads: %v", err)
	}
}

func TestATableThatWasCopiedGivesTheSameGraph(t *testing.T) {
	const text = "from,label,to\na,R,\"two\nlines\"\n\n\"\",R,é\n"
	want := edgeSet{{From: "a", Label: "R", To: "two\nlines"}: true, {Label: "R", To: "é"}: true}
	for _, variant := range []string{
		text, "\uFEFF" + text, strings.ReplaceAll(text, "\n", "\r\n"), strings.TrimSuffix(text, "\n"), compress(text), asUTF16(binary.LittleEndian, text),
	} {
		if got := edgesIn(load(t, sparql.Files{Paths: save(t, "edges.csv", variant)})); !maps.Equal(got, want) {
			t.Errorf("%q gives %v", variant, got)
		}
	}
}

// repeating never ends.
type repeating string

func (r repeating) Read(into []byte) (n int, _ error) {
	for n < len(into) {
		n += copy(into[n:], r)
	}
	return n, nil
}

func TestAMalformedTableIsRefusedWithItsLine(t *testing.T) {
	const start = "from,label,to\na,R,b\n"
	for row, want := range map[string]string{
		"a,R\n":            ":3:1: the row has 2 cells",
		"a,R,b,c\n":        ":3:1: the row has 4 cells",
		"a,,b\n":           ":3:1: the row has no label",
		"\na,R,\n":         `:4:1: the cell under "to" is empty`,
		",R,b\n":           `:3:1: the cell under "from" is empty`,
		"a,R,\"b\nc,R,d\n": ":3:1: a quote in this row is not closed",
		"a,R,5\"\n":        ":3:1: a cell that holds a quote",
		"a,R,caf\xE9\n":    ":3:1: byte 0xE9 is not UTF-8",
	} {
		wantRefusal(t, fromText(start+row, true), want)
	}
	wantRefusal(t, sparql.Files{Paths: save(t, "x", "source,target\n"), Format: "csv"}, "starts with the header from, label, to")
	wantRefusal(t, sparql.Files{Paths: save(t, "x.nq", start)}, "looks like an edge table")
	wantRefusal(t, sparql.Files{Paths: save(t, "a.nt", "<x:a> <x:p> <x:b> .", "b.csv", start)}, "b.csv: edge tables and RDF cannot be loaded together")
	wantRefusal(t, sparql.Files{Paths: save(t, "b.csv", start), NoLiterals: true}, "apply only to RDF")
	if !testing.Short() {
		endless := io.MultiReader(strings.NewReader(start+`"`), repeating(strings.Repeat("x", 1000)+"\n"))
		wantRefusal(t, sparql.Files{Paths: []string{"-"}, Stdin: endless}, ":3:1: the row is longer than the limit of 256 MiB")
	}
}

// Whatever table loads must come back from its export.
func FuzzTable(f *testing.F) {
	for _, rows := range []string{"a,R,b\n", "\"\",\"\"\"\",\"\r\n\"\r\n", "\r\n\ra,R,b\r", "a,R,\r\r\n", "a,R,\"b"} {
		f.Add(rows)
	}
	f.Fuzz(func(t *testing.T, rows string) {
		dataset, err := adapter.Load(t.Context(), fromText("from,label,to\n"+rows, false), adapter.LoadOptions{})
		if err != nil {
			return
		}
		text, _ := exportOf(t, startWritable(t, edgesIn(dataset)), "")
		if !maps.Equal(edgesIn(load(t, fromText(text, false))), edgesIn(dataset)) {
			t.Errorf("%q comes back otherwise", text)
		}
	})
}
