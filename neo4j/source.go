package neo4j

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/sparql"
)

// A Source is a Neo4j database, to be given to [adapter.Load]. Relationship types
// become labels, and the labels of nodes become classes.
type Source struct {
	// URI is the server's address, such as "bolt://localhost:7687". The schemes are
	// bolt and neo4j, each also with +s (TLS) or +ssc (TLS with any certificate).
	URI string
	// User is "neo4j" when empty.
	User string
	// Password is empty for a server that has authentication turned off.
	Password string
	// Database is the user's home database when empty.
	Database string
	// Key is the property that names nodes; when it is empty, element ids do. Each
	// end of a loaded relationship must have a unique string or integer there.
	Key string
	// Types limits the load to relationships of these types and the nodes at their
	// ends. When it is empty, all relationships and all nodes with a name are loaded.
	Types []string
	// CAFile is a PEM file of the certificates to trust, in place of the system's,
	// for a +s scheme.
	CAFile string
}

// Load implements [adapter.Source]. It never retries, since a second attempt would
// add to the edges that the first had already given to the loader.
func (s Source) Load(ctx context.Context, into *adapter.Loader) (adapter.Notation, error) {
	db, err := s.open()
	if err != nil {
		return nil, err
	}
	defer closeWithTimeout(ctx, db.driver)
	err = db.transact(ctx, func(ctx context.Context, r *reader) error { return runScan(ctx, s, r, into) })
	if err != nil {
		return nil, err
	}
	return notation{}, nil
}

func (s Source) user() string { return cmp.Or(s.User, "neo4j") }

// notation takes a node's name exactly as typed: a key may hold any character.
type notation struct {
	// oldJar says that the graph came through a jar that tells nothing of node labels.
	oldJar bool
}

func (notation) Node(text string) (string, error) { return text, nil }

func (notation) Path(text string) (adapter.Path, error) { return sparql.ParseTypePath(text) }

// WhyNoClasses implements [adapter.ClassNotation].
func (n notation) WhyNoClasses() string {
	if !n.oldJar {
		return ""
	}
	return "the graph was read through an lcr jar that is too old to report labels: update the jar, and restart Neo4j"
}

const notationKind = "neo4j"

// savedNotation is the notation as snapshots hold it. Every later release must read it.
type savedNotation struct {
	Kind   string `json:"kind"`
	OldJar bool   `json:"old_jar,omitempty"`
}

func (n notation) MarshalJSON() ([]byte, error) {
	return json.Marshal(savedNotation{notationKind, n.oldJar})
}

// RestoreNotation is the [adapter.Snapshot] Notation for a snapshot of a Neo4j database. For
// a snapshot of any other source, the error matches [errors.ErrUnsupported].
func RestoreNotation(saved []byte) (adapter.Notation, error) {
	var s savedNotation
	if err := json.Unmarshal(saved, &s); err != nil || s.Kind != notationKind {
		return nil, fmt.Errorf("its source is not Neo4j%.0w", errors.ErrUnsupported)
	}
	return notation{oldJar: s.OldJar}, nil
}
