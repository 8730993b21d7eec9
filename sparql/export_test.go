package sparql_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"maps"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/core"
	"github.com/lcr-adapter/lcr-adapter/sparql"
)

func exportSeeds(usual uint64) uint64 {
	effort, _ := strconv.ParseUint(os.Getenv("LCR_TEST_EFFORT"), 10, 32)
	return usual * max(1, effort)
}

func startWritable(t testing.TB, source adapter.Source) *adapter.Service {
	t.Helper()
	service := adapter.Start(source, adapter.Options{Writable: true, Engine: core.Options{Index: core.Search}})
	t.Cleanup(service.Close)
	if err := service.WaitReady(t.Context()); err != nil {
		t.Fatal(err)
	}
	return service
}

func tryExport(t testing.TB, service *adapter.Service, format adapter.ExportFormat) (text, warnings string, err error) {
	var out strings.Builder
	err = service.Export(t.Context(), adapter.ExportRequest{Format: format}, func(header adapter.ExportHeader) (io.Writer, error) {
		warnings = strings.Join(header.Warnings, "\n")
		return &out, nil
	})
	return out.String(), warnings, err
}

func exportOf(t testing.TB, service *adapter.Service, format adapter.ExportFormat) (text, warnings string) {
	t.Helper()
	text, warnings, err := tryExport(t, service, format)
	if err != nil {
		t.Fatal(err)
	}
	return text, warnings
}

func fromText(text string, lenient bool) sparql.Files {
	return sparql.Files{Paths: []string{"-"}, Stdin: strings.NewReader(text), Lenient: lenient}
}

func sortedLines(text string) []string { return slices.Sorted(strings.Lines(text)) }

func pick[T any](random *rand.Rand, from ...T) T { return from[random.IntN(len(from))] }

// termMaker draws terms in canonical form, from so few that edges recur.
type termMaker struct {
	*rand.Rand
	illFormed bool
}

func (m termMaker) iri() string {
	if m.illFormed && m.IntN(4) == 0 {
		return pick(m.Rand, `<x:a\u0020b>`, `<x:\u0022\u003E\u000A>`, "<x:100%>", "<x:a#b#c>")
	}
	return pick(m.Rand, "<x:a>", "<x:b>", "<x:a%20b>", "<http://h/./../é\U0001F600>", "<x:_:__b>")
}

func (m termMaker) resource() string {
	return pick(m.Rand, m.iri(), m.iri(), pick(m.Rand, "_:b", "_:_b", "_:__b", "_:_", "_:_1-1", "_:é.1"))
}

func (m termMaker) object() string {
	switch m.IntN(5) {
	case 0:
		return "<<( " + m.resource() + " " + m.iri() + " " + m.object() + " )>>"
	case 1, 2:
		return m.resource()
	}
	value := pick(m.Rand, "", "01", " ", `\u0000\b\t\n\f\r\u001B\u007F\uFFFF`, `\"\\`, `\\`, "'\u0085\u2028\uFEFF", `\r\n`, "a _:__b . #", `\"@en`)
	suffixes := []string{"", "", "@en", "@en-gb", "@ar--rtl", "^^<http://www.w3.org/2001/XMLSchema#integer>", "^^" + m.iri()}
	if m.illFormed {
		suffixes = append(suffixes, "@en_us", "@1", "^^<http://www.w3.org/1999/02/22-rdf-syntax-ns#langString>")
	}
	return `"` + value + `"` + pick(m.Rand, suffixes...)
}

// asPrinted gives a term of a file the spelling that a change needs: one more underscore before a label that starts with one.
func asPrinted(term string) string {
	before, literal, found := strings.Cut(term, `"`)
	before = strings.ReplaceAll(" "+before, " _:_", " _:__")[1:]
	if found {
		return before + `"` + literal
	}
	return before
}

// A quadModel has the graphs of each triple.
type quadModel map[[3]string]map[string]bool

func (q quadModel) add(triple [3]string, graph string) {
	if q[triple] == nil {
		q[triple] = map[string]bool{}
	}
	q[triple][graph] = true
}

func (q quadModel) text() string {
	var lines []string
	for triple, graphs := range q {
		for graph := range graphs {
			lines = append(lines, strings.TrimSuffix(strings.Join(append(triple[:], graph), " "), " ")+" .\n")
		}
	}
	slices.Sort(lines)
	return strings.Join(lines, "")
}

// change draws a change, and makes it in the model.
func (q quadModel) change(m termMaker) (change adapter.Change) {
	edge := func(triple [3]string) adapter.Edge {
		return adapter.Edge{From: asPrinted(triple[0]), Label: triple[1], To: asPrinted(triple[2])}
	}
	present := slices.SortedFunc(maps.Keys(q), func(a, b [3]string) int { return slices.Compare(a[:], b[:]) })
	for range m.IntN(min(8, len(present)) + 1) {
		triple := pick(m.Rand, present...)
		delete(q, triple)
		change.Remove = append(change.Remove, edge(triple))
	}
	for range m.IntN(8) {
		triple := [3]string{m.resource(), m.iri(), m.object()}
		switch {
		case len(present) > 0 && m.IntN(2) == 0:
			triple = pick(m.Rand, present...)
		case m.illFormed && m.IntN(8) == 0:
			triple[0] = "<<( _:_b <x:a> <x:b> )>>"
		}
		if q[triple] == nil {
			q.add(triple, "")
		}
		change.Add = append(change.Add, edge(triple))
	}
	return change
}

func TestAnExportHasEveryQuadAndChangeAndLoadsAgain(t *testing.T) {
	for seed := range exportSeeds(60) {
		m, model := termMaker{rand.New(rand.NewPCG(seed, 1)), seed%3 == 0}, quadModel{}
		for range pick(m.Rand, 0, 3, 60, 700) {
			model.add([3]string{m.resource(), m.iri(), m.object()}, pick(m.Rand, "", pick(m.Rand, "", m.resource())))
		}
		service := startWritable(t, fromText(model.text(), m.illFormed))
		for round := range 3 {
			text, warnings := exportOf(t, service, "")
			want := sortedLines(model.text())
			if !slices.Equal(sortedLines(text), want) {
				t.Fatalf("seed %d, round %d: got\n%s\nwant\n%s", seed, round, strings.Join(sortedLines(text), ""), model.text())
			}
			// The warning must come exactly when it is needed.
			_, strictErr := adapter.Load(t.Context(), fromText(text, false), adapter.LoadOptions{})
			if round == 0 && (strictErr != nil) != (warnings != "") || strictErr != nil && warnings == "" {
				t.Fatalf("seed %d, round %d: a strict load gives %v, and the export warned %q", seed, round, strictErr, warnings)
			}
			files := fromText(text, warnings != "")
			files.Format = pick(m.Rand, "", "nquads")
			if again, _ := exportOf(t, startWritable(t, files), ""); !slices.Equal(sortedLines(again), want) {
				t.Fatalf("seed %d, round %d: the export loads as\n%s\nwant\n%s", seed, round, again, model.text())
			}
			if _, err := service.Change(t.Context(), model.change(m)); err != nil {
				t.Fatalf("seed %d: %v", seed, err)
			}
		}
		service.Close()
	}
}

func TestBlankNodesStayApartAndTheirLabelsDoNotGrow(t *testing.T) {
	// The first file's labels are those that a load makes up for the other blank nodes.
	paths := save(t, "a.ttl", "_:_1-1 <x:p> [], _:_2.b, <<( _:_2-1 <x:p> _:b )>> .", "b.trig", "_:b { _:b <x:p> [] }")
	first, _ := exportOf(t, startWritable(t, sparql.Files{Paths: paths}), "")
	want := "_:_2.b <x:p> _:_2-1 _:_2.b .\n_:__1-1 <x:p> <<( _:__2-1 <x:p> _:b )>> .\n_:__1-1 <x:p> _:_1-1 .\n_:__1-1 <x:p> _:__2.b .\n"
	second, _ := exportOf(t, startWritable(t, fromText(first, false)), "")
	if !slices.Equal(sortedLines(first), sortedLines(want)) || !slices.Equal(sortedLines(second), sortedLines(want)) {
		t.Errorf("got\n%s\nand then\n%s", first, second)
	}
}

func TestAnExportSaysWhatTheLoadLeftOut(t *testing.T) {
	const data = `<x:a> <x:p> <x:b>, "text"; <x:q> <x:c> .`
	for _, c := range []struct {
		predicates []string
		noLiterals bool
		want       []string
	}{
		{nil, false, nil},
		{nil, true, []string{"object is a literal"}},
		{[]string{"x:q"}, true, []string{"other predicates than <x:q>"}},
		{[]string{"x:p"}, true, []string{"other predicates than <x:p>", "object is a literal"}},
	} {
		files := fromText(data, false)
		files.Predicates, files.NoLiterals = c.predicates, c.noLiterals
		saved, _ := exportOf(t, startWritable(t, files), adapter.ExportSnapshot)
		_, warnings := exportOf(t, startWritable(t, fromSnapshot(saved)), "")
		if !slices.EqualFunc(slices.Collect(strings.Lines(warnings)), c.want, strings.Contains) {
			t.Errorf("%v, %v: warned %q, want %q", c.predicates, c.noLiterals, warnings, c.want)
		}
	}
}

func fromSnapshot(saved string) adapter.Snapshot {
	return adapter.Snapshot{Stream: strings.NewReader(saved), Notation: func(saved []byte) (adapter.Notation, error) { return sparql.RestoreNotation(saved, nil) }}
}

func TestNTriplesAreRefusedWhileANamedGraphHasAnEdge(t *testing.T) {
	service := startWritable(t, fromText("<x:a> <x:p> <x:b> .\n<x:a> <x:p> <x:c> <x:g> .\n", false))
	for _, format := range []adapter.ExportFormat{adapter.ExportNTriples, adapter.ExportCSV, "turtle"} {
		if text, _, err := tryExport(t, service, format); text != "" || !errors.Is(err, adapter.ErrInvalid) {
			t.Errorf("%s: got %q, %v", format, text, err)
		}
	}
	if _, err := service.Change(t.Context(), adapter.Change{Remove: []adapter.Edge{{From: "x:a", Label: "x:p", To: "x:c"}}}); err != nil {
		t.Fatal(err)
	}
	if text, _ := exportOf(t, service, adapter.ExportNTriples); text != "<x:a> <x:p> <x:b> .\n" {
		t.Errorf("got %q", text)
	}
}

// Whatever a change is allowed to add must come back from an export.
func FuzzExportOfAChange(f *testing.F) {
	for _, term := range []string{"x:a", "_:_b", `'''a"b'''@EN--rtl`, "1.0e0", `<<( _:a x:p <<( _:__b x:p "x"@a_b )>> )>>`, "<x:%>", `<x:\u0020>`, `"\uD83D\uDE00"`} {
		f.Add(term, "x:p", term, true)
		f.Add("_:a", "a", term, false)
	}
	f.Fuzz(func(t *testing.T, from, label, to string, lenient bool) {
		service := startWritable(t, fromText("", lenient))
		if _, err := service.Change(t.Context(), adapter.Change{Add: []adapter.Edge{{From: from, Label: label, To: to}}}); err != nil {
			return
		}
		text, warnings := exportOf(t, service, "")
		if again, _ := exportOf(t, startWritable(t, fromText(text, warnings != "")), ""); again != text || strings.Count(text, "\n") != 1 {
			t.Errorf("%q comes back as %q", text, again)
		}
	})
}

// BenchmarkExport times each format's export beside its load. A load uses all cores, and an export one.
func BenchmarkExport(b *testing.B) {
	const nodes, edges = 200_000, 1_000_000
	for name, line := range map[string]string{
		"triples": "<http://example.org/node/%d> <http://example.org/label/%d> <http://example.org/node/%d> .\n",
		"quads":   "<http://example.org/node/%d> <http://example.org/label/%d> <http://example.org/node/%d> <http://example.org/graph/%[2]d> .\n",
		"table":   "http://example.org/node/%d\thttp://example.org/label/%d\thttp://example.org/node/%d\n",
	} {
		random := rand.New(rand.NewPCG(1, 2))
		text := []byte(map[string]string{"table": "from\tlabel\tto\n"}[name])
		for i := range edges {
			text = fmt.Appendf(text, line, i/(edges/nodes), random.IntN(8), random.IntN(nodes))
		}
		source := func() sparql.Files { return sparql.Files{Paths: []string{"-"}, Stdin: bytes.NewReader(text)} }
		b.Run(name+"/load", func(b *testing.B) {
			b.SetBytes(int64(len(text)))
			for b.Loop() {
				load(b, source())
			}
		})
		b.Run(name+"/export", func(b *testing.B) {
			service := startWritable(b, source())
			b.SetBytes(int64(len(text)))
			b.ReportAllocs()
			for b.Loop() {
				err := service.Export(b.Context(), adapter.ExportRequest{}, func(adapter.ExportHeader) (io.Writer, error) { return io.Discard, nil })
				if err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
