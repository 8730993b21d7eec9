// Command host shows a Go program that runs lcr-adapter as its sidecar.
//
// From the root of the repository:
//
//	go build -o bin/ ./cmd/lcr-adapter
//	go run ./examples/host bin/lcr-adapter examples/access.ttl
package main

import (
	"context"
	"fmt"
	"log"
	"os"
	"time"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/plugin/host"
)

func main() {
	if len(os.Args) != 3 {
		log.Fatal("usage: host LCR-ADAPTER-BINARY RDF-FILE")
	}
	if err := run(os.Args[1], os.Args[2]); err != nil {
		log.Fatal(err)
	}
}

func run(binary, data string) error {
	ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
	defer cancel()

	sidecar, err := host.Launch(ctx, host.Config{Binary: binary, Flags: []string{"--data", data}, Log: os.Stderr})
	if err != nil {
		return err
	}
	defer func() { _ = sidecar.Close() }()
	if err := sidecar.WaitReady(ctx); err != nil {
		return err
	}

	mayRead := adapter.Query{Path: "ex:memberOf*/ex:canRead/ex:contains*"}
	pairs := []adapter.Pair{{From: "ex:alice", To: "ex:roadmap"}, {From: "ex:alice", To: "ex:payroll"}}
	answers, _, err := sidecar.Reachable(ctx, mayRead, pairs)
	if err != nil {
		return err
	}
	for i, pair := range pairs {
		fmt.Printf("%s may read %s: %v\n", pair.From, pair.To, answers[i])
	}

	witness, _, err := sidecar.Witness(ctx, mayRead, pairs[0])
	if err != nil {
		return err
	}
	fmt.Println("The first holds because:")
	for _, edge := range witness.Edges {
		fmt.Println(" ", edge.From, edge.Label, edge.To)
	}

	fmt.Println("These may read the payroll, nearest first:")
	_, err = sidecar.Tree(ctx, mayRead, adapter.Set{Nodes: []string{"ex:payroll"}, Backward: true}, 0, func(visits []adapter.Visit) error {
		for _, visit := range visits {
			fmt.Println(" ", visit.Node, "at depth", visit.Depth)
		}
		return nil
	})
	return err
}
