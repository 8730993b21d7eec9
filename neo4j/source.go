package neo4j

import (
	"cmp"
	"context"
	"fmt"
	"time"

	bolt "github.com/neo4j/neo4j-go-driver/v5/neo4j"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/sparql"
)

// A Source is a Neo4j database, to be given to [adapter.Load]. Relationship types
// become labels.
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
	// end of a loaded relationship must have its own string or integer there.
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
	server, err := parseAddress(s.URI)
	if err != nil {
		return nil, err
	}
	driver, err := s.newDriver(server)
	if err != nil {
		return nil, err
	}
	defer closeSoon(ctx, driver)
	err = s.transact(ctx, driver, server, func(ctx context.Context, r *reader) error {
		if err := r.useTypeIndex(ctx, s); err != nil {
			return err
		}
		return newScan(s, r, into).run(ctx)
	})
	if err != nil {
		return nil, err
	}
	return notation{}, nil
}

// transact runs work in one read transaction, and puts its errors into words.
func (s Source) transact(ctx context.Context, driver bolt.DriverWithContext, server address, work func(context.Context, *reader) error) error {
	// The driver interrupts a blocked read on cancellation only if there is a deadline.
	ctx, cancel := context.WithTimeout(ctx, 365*24*time.Hour)
	defer cancel()
	session := driver.NewSession(ctx, bolt.SessionConfig{AccessMode: bolt.AccessModeRead, DatabaseName: s.Database})
	// The transaction wrote nothing, so a failure to end it loses nothing.
	defer closeSoon(ctx, session)

	reader, err := openReader(ctx, session, s)
	if err != nil {
		err = s.explainConnecting(server, err)
	} else {
		err = s.explainReading(work(ctx, reader))
	}
	if err != nil {
		return fmt.Errorf("read Neo4j at %s: %w", server, cmp.Or(context.Cause(ctx), err))
	}
	return nil
}

func closeSoon(ctx context.Context, open interface{ Close(context.Context) error }) {
	ctx, cancel := context.WithTimeout(ctx, closeTimeout)
	defer cancel()
	_ = open.Close(ctx)
}

func (s Source) user() string {
	if s.User == "" {
		return "neo4j"
	}
	return s.User
}

// notation takes a node's name exactly as typed: a key may hold any character.
type notation struct{}

func (notation) Node(text string) (string, error) { return text, nil }

func (notation) Path(text string) (adapter.Path, error) { return sparql.ParseTypePath(text) }
