package sparql_test

import (
	"context"
	"fmt"
	"log"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/sparql"
)

func ExampleFiles() {
	files := sparql.Files{Paths: []string{"../examples/access.ttl"}, NoLiterals: true}
	dataset, err := adapter.Load(context.Background(), files, adapter.LoadOptions{})
	if err != nil {
		log.Fatal(err)
	}
	alice, known, err := dataset.Vertex("ex:alice")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(dataset.Name(alice), known)
	// Output: <http://example.org/alice> true
}

func ExampleParseTypePath() {
	path, err := sparql.ParseTypePath("(KNOWS|^`WORKS FOR`)+")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%q %q %v\n", path.Forward.Labels, path.Backward.Labels, path.NonEmpty)
	// Output: ["KNOWS"] ["WORKS FOR"] true
}
