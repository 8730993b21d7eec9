package core_test

import (
	"context"
	"fmt"
	"log"

	"github.com/lcr-adapter/lcr-adapter/core"
)

func Example() {
	const user, team, document = 0, 1, 2
	const memberOf, canRead = 0, 1
	ctx := context.Background()

	var edges core.Builder
	edges.Add(user, memberOf, team)
	edges.Add(team, canRead, document)
	graph, err := edges.Build(ctx, 3, 2)
	if err != nil {
		log.Fatal(err)
	}
	engine, err := core.NewEngine(graph, core.Options{})
	if err != nil {
		log.Fatal(err)
	}
	defer engine.Close()
	if err := engine.Build(ctx); err != nil {
		log.Fatal(err)
	}

	access, err := engine.Prepare(core.Path{Forward: core.LabelSet{Labels: []core.Label{memberOf, canRead}}})
	if err != nil {
		log.Fatal(err)
	}
	reader := engine.Reader(ctx)
	defer reader.Close()
	fmt.Println(reader.Reachable(access, user, document))
	fmt.Println(reader.Witness(access, user, document))
	// Output:
	// true <nil>
	// [{0 0 1} {1 1 2}] true <nil>
}

// A right must come between the memberships and the folders, which no closure can say.
func ExampleExpr() {
	const user, team, folder, document = 0, 1, 2, 3
	const memberOf, canRead, contains = 0, 1, 2
	ctx := context.Background()

	var edges core.Builder
	edges.Add(user, memberOf, team)
	edges.Add(team, canRead, folder)
	edges.Add(folder, contains, document)
	graph, err := edges.Build(ctx, 4, 3)
	if err != nil {
		log.Fatal(err)
	}
	engine, err := core.NewEngine(graph, core.Options{})
	if err != nil {
		log.Fatal(err)
	}
	defer engine.Close()

	one := func(label core.Label) *core.Expr {
		return &core.Expr{Forward: core.LabelSet{Labels: []core.Label{label}}}
	}
	many := func(label core.Label) *core.Expr {
		return &core.Expr{Op: core.Repeat, Max: -1, Parts: []*core.Expr{one(label)}}
	}
	access, err := engine.Prepare(core.Path{Expr: &core.Expr{Op: core.Sequence, Parts: []*core.Expr{many(memberOf), one(canRead), many(contains)}}})
	if err != nil {
		log.Fatal(err)
	}
	reader := engine.Reader(ctx)
	defer reader.Close()
	fmt.Println(reader.Reachable(access, user, document))
	fmt.Println(reader.Reachable(access, folder, document))
	// Output:
	// true <nil>
	// false <nil>
}
