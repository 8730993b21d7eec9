package main

import (
	"fmt"
	"os"
	"strings"

	"github.com/spf13/pflag"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/neo4j"
)

// neo4jFlagNames are the flags that mean something only with --neo4j.
var neo4jFlagNames = []string{"neo4j-user", "neo4j-password-file", "neo4j-database", "neo4j-types", "neo4j-key", "neo4j-ca-file"}

// neo4jFlags says which Neo4j database to read, and how.
type neo4jFlags struct {
	database     neo4j.Source
	passwordFile string
}

func (f *neo4jFlags) register(flags *pflag.FlagSet) {
	flags.StringVar(&f.database.URI, "neo4j", "", "`URI` of a Neo4j server to load from")
	flags.StringVar(&f.database.User, "neo4j-user", "neo4j", "Neo4j user `name`; the password is read from LCR_NEO4J_PASSWORD")
	flags.StringVar(&f.passwordFile, "neo4j-password-file", "", "`file` that holds the Neo4j password")
	flags.StringVar(&f.database.Database, "neo4j-database", "", "`name` of the database (default: the user's home database)")
	flags.StringSliceVar(&f.database.Types, "neo4j-types", nil, "load only these relationship `types` (comma-separated, repeatable)")
	flags.StringVar(&f.database.Key, "neo4j-key", "", "`property` that names the nodes (default: their element ids)")
	flags.StringVar(&f.database.CAFile, "neo4j-ca-file", "", "PEM `file` of authorities to trust for a TLS URI")
}

func (f *neo4jFlags) neo4jSource() (adapter.Source, error) {
	database := f.database
	for i, name := range database.Types {
		database.Types[i] = strings.TrimSpace(name)
	}
	database.Password = os.Getenv("LCR_NEO4J_PASSWORD")
	if f.passwordFile != "" {
		var err error
		if database.Password, err = readSecret(f.passwordFile); err != nil {
			return nil, fmt.Errorf("read the Neo4j password: %w", err)
		}
	}
	return &database, nil
}
