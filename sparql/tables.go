package sparql

import (
	"encoding/json"
	"errors"
	"fmt"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/adapter/option"
)

// tableNotation is the adapter.Notation of edge tables. A node is its name exactly as typed.
type tableNotation struct{}

func (tableNotation) Node(text string) (string, error) { return text, nil }

func (tableNotation) Path(text string) (adapter.Path, error) { return ParseTypePath(text) }

// tableKind is all that a snapshot holds of a tableNotation.
const tableKind = "table"

func (tableNotation) MarshalJSON() ([]byte, error) {
	return json.Marshal(map[string]string{"kind": tableKind})
}

// fileKinds records whether the files of a load are RDF or edge tables.
type fileKinds struct{ rdf, tables bool }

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
