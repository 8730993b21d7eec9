package eval

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/core"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/syntax"
)

// The tests write :name for the IRI with this namespace and that name.
const namespace = "urn:x:"

var abbreviations = strings.NewReplacer("<"+namespace, ":", `"^^<`+rdf.XSD+"integer>", "", ">", "", `"`, "")

func term(word string) string {
	if name, isIRI := strings.CutPrefix(word, ":"); isIRI {
		return "<" + namespace + name + ">"
	}
	return word
}

// quads is a source of statements such as ":s :p :o" or ":s :p :o :graph", separated by commas.
type quads string

func (q quads) Load(_ context.Context, into *adapter.Loader) (adapter.Notation, error) {
	for statement := range strings.SplitSeq(strings.TrimSuffix(string(q), ","), ",") {
		words := strings.Fields(statement)
		from, _ := into.Node([]byte(term(words[0])))
		to, _ := into.Node([]byte(term(words[2])))
		if label := into.Label([]byte(term(words[1]))); len(words) == 3 {
			into.Edge(from, label, to)
		} else {
			into.Quad(from, label, to, []byte(term(words[3])))
		}
	}
	return q, nil
}

func (quads) Node(text string) (string, error) { return text, nil }

func (quads) Path(text string) (adapter.Path, error) {
	return adapter.Path{}, fmt.Errorf("the path %q is not in a query", text)
}

// hierarchy is a tree in which :cN is under :c(N/4), and has the one instance :iN.
func hierarchy(classes int) quads {
	var text strings.Builder
	for i := 1; i < classes; i++ {
		fmt.Fprintf(&text, ":c%d :sub :c%d, :i%[1]d :type :c%[1]d,", i, i/4)
	}
	return quads(text.String())
}

// withGraph calls the test with one version of the graph, inside a request.
func withGraph(t *testing.T, data quads, index core.Index, test func(g fixture)) {
	t.Helper()
	service := adapter.Start(data, adapter.Options{Engine: core.Options{Index: index}})
	defer service.Close()
	if err := service.WaitIndexed(t.Context()); err != nil {
		t.Fatal(err)
	}
	_, err := service.Read(t.Context(), "test", "", func(ctx context.Context, moment *adapter.Moment) error {
		test(fixture{t: t, ctx: ctx, moment: moment})
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
}

type fixture struct {
	t       *testing.T
	ctx     context.Context
	moment  *adapter.Moment
	options Options
}

func (g fixture) parse(text string) *syntax.Query {
	g.t.Helper()
	query, err := syntax.Parse(context.Background(), text, syntax.Defaults{Namespace: func(string) (string, error) { return namespace, nil }})
	if err != nil {
		g.t.Fatalf("%s: %v", text, err)
	}
	return query
}

func (g fixture) run(text string) (output, Report, error) {
	g.t.Helper()
	var out output
	report, err := Run(g.ctx, g.moment, g.parse(text), g.options, &out)
	return out, report, err
}

// wantRows checks the rows of a query, which are separated by commas. Without ORDER BY they may come in any order.
func (g fixture) wantRows(text, want string) {
	g.t.Helper()
	rows, _, err := g.run(text)
	wanted := strings.Split(want, ", ")
	if !strings.Contains(text, "ORDER BY") {
		slices.Sort(rows)
		slices.Sort(wanted)
	}
	if got, want := strings.Join(rows, ", "), strings.Join(wanted, ", "); err != nil || got != want {
		g.t.Errorf("%s:\n got %s (%v)\nwant %s", text, got, err, want)
	}
}

// An output has each row as abbreviated terms, with "-" for an unbound variable.
type output []string

func (o *output) Boolean(truth bool) { *o = append(*o, fmt.Sprint(truth)) }

func (o *output) Head([]string) {}

func (o *output) Row(terms []string) error {
	words := make([]string, len(terms))
	for i, term := range terms {
		words[i] = "-"
		if term != "" {
			words[i] = strings.Clone(abbreviations.Replace(term))
		}
	}
	*o = append(*o, strings.Join(words, " "))
	return nil
}
