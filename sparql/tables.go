package sparql

import (
	"encoding/json"
	"errors"
	"fmt"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/adapter/option"
	"github.com/lcr-adapter/lcr-adapter/core"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/table"
)

// tableNotation is the adapter.Notation of edge tables. A node is its name exactly as typed.
type tableNotation struct{}

func (tableNotation) Node(text string) (string, error) { return text, nil }

func (tableNotation) Path(text string) (adapter.Path, error) { return ParseTypePath(text) }

// WhyNoClasses implements [adapter.ClassNotation].
func (tableNotation) WhyNoClasses() string {
	return "the edge table gives none: add the columns from_classes and to_classes, or export it again from a graph that has classes"
}

// tableKind is all that a snapshot holds of a tableNotation.
const tableKind = "table"

func (tableNotation) MarshalJSON() ([]byte, error) {
	return json.Marshal(map[string]string{"kind": tableKind})
}

// fileKinds records whether the files of a load are RDF or edge tables.
type fileKinds struct {
	rdf, tables bool
	// lastClasses holds what a table last said of each vertex. Most rows only repeat that.
	lastClasses []*[]string
}

// add fails if a file cannot be loaded with those before it, or with these options.
func (k *fileKinds) add(isTable bool, options Files) error {
	k.rdf, k.tables = k.rdf || !isTable, k.tables || isTable
	switch {
	case k.rdf && k.tables:
		return errors.New("edge tables and RDF cannot be loaded together, as they name their nodes differently")
	case isTable && (len(options.Predicates) > 0 || options.NoLiterals):
		return fmt.Errorf("it is an edge table, and %s and %s apply only to RDF%.0w", option.Name("Files.Predicates"), option.Name("Files.NoLiterals"), adapter.ErrInvalid)
	}
	return nil
}

var _ table.ClassHandler = (*feeder)(nil)

func (f *feeder) ExpectClasses() { f.loader.Classes(0, nil) }

// ClassifiedEdge may use the loader, as the pipeline runs only for a file that has statements.
func (f *feeder) ClassifiedEdge(from table.Node, label string, to table.Node) {
	const rowsPerReport = 1 << 13
	f.loader.Edge(f.classified(from), f.loader.Label([]byte(label)), f.classified(to))
	f.statements++
	if f.statements%rowsPerReport == 0 {
		f.reportProgress()
	}
}

func (f *feeder) classified(node table.Node) core.Vertex {
	vertex, _ := f.loader.Node([]byte(node.Name))
	last := &f.kinds.lastClasses
	for len(*last) <= int(vertex) {
		*last = append(*last, nil)
	}
	if node.Classes != nil && node.Classes != (*last)[vertex] {
		(*last)[vertex] = node.Classes
		f.loader.Classes(vertex, *node.Classes)
	}
	return vertex
}
