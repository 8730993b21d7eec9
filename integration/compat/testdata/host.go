// The tests compile this program against the release's module. It launches the binary
// that it is given on examples/access.ttl, and prints the answer to each kind of question.
package main

import (
	"context"
	"fmt"
	"log"
	"os"
	"slices"
	"strings"
	"time"

	"google.golang.org/grpc/status"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/plugin/host"
)

func main() {
	ctx, cancel := context.WithTimeout(context.Background(), 2*time.Minute)
	defer cancel()
	client, err := host.Launch(ctx, host.Config{Binary: os.Args[1], Flags: []string{"--data", "examples/access.ttl", "--writable"}, Log: os.Stderr})
	check(err)
	check(client.WaitReady(ctx))
	check(client.WaitIndexed(ctx))
	state, err := client.Status(ctx)
	show(err, "status", state.Phase, state.Nodes, state.Edges, state.Labels, state.Writable)

	mayRead := adapter.Query{Path: "(ex:memberOf|ex:canRead|ex:contains)*"}
	pairs := []adapter.Pair{{From: "ex:alice", To: "ex:roadmap"}, {From: "ex:alice", To: "ex:payroll"}, {From: "ex:bob", To: "ex:payroll"}}
	reachable := func(name string, query adapter.Query) {
		answers, receipt, err := client.Reachable(ctx, query, pairs)
		show(err, name, answers, receipt.UnknownLabels)
	}
	three := 3
	reachable("pairs", mayRead)
	reachable("hop bound", adapter.Query{Path: mayRead.Path, MaxHops: &three})
	reachable("avoid", adapter.Query{Path: mayRead.Path, Avoid: []string{"ex:plans"}})
	reachable("unknown label", adapter.Query{Path: "ex:typo*"})
	stream := client.Stream()
	answers, _, err := stream.Reachable(ctx, mayRead, pairs)
	show(err, "stream", answers)
	stream.Close()

	reach := func(set adapter.Set, limit int) (nodes []string, summary adapter.Summary) {
		summary, err := client.Reach(ctx, mayRead, set, limit, func(chunk []string) error {
			nodes = append(nodes, chunk...)
			return nil
		})
		check(err)
		slices.Sort(nodes)
		return nodes, summary
	}
	bob := adapter.Set{Nodes: []string{"ex:bob"}}
	nodes, _ := reach(bob, 0)
	show(nil, "set", nodes)
	nodes, _ = reach(adapter.Set{Nodes: []string{"ex:payroll"}, Backward: true}, 0)
	show(nil, "backward set", nodes)
	nodes, summary := reach(bob, 2)
	show(nil, "limit", len(nodes), summary.Count, summary.Truncated)
	count, _, err := client.Count(ctx, mayRead, bob)
	show(err, "count", count)

	var connected []string
	_, err = client.Between(ctx, mayRead, []string{"ex:alice", "ex:bob"}, []string{"ex:roadmap", "ex:handbook"}, 0, func(chunk []adapter.Pair) error {
		for _, pair := range chunk {
			connected = append(connected, fmt.Sprint(pair))
		}
		return nil
	})
	slices.Sort(connected)
	show(err, "between", connected)
	witness, _, err := client.Witness(ctx, mayRead, pairs[2])
	show(err, "witness", witness)
	length, _, err := client.Length(ctx, mayRead, pairs[0])
	show(err, "length", length)
	_, _, err = client.Reachable(ctx, adapter.Query{Path: "(("}, pairs)
	show(nil, "malformed path", status.Code(err))

	version, err := client.Change(ctx, adapter.Change{
		Add:    []adapter.Edge{{From: "ex:alice", Label: "ex:memberOf", To: "ex:finance"}},
		Remove: []adapter.Edge{{From: "ex:bob", Label: "ex:memberOf", To: "ex:finance"}},
	})
	show(err, "new version", version != state.Version)
	reachable("after the change", adapter.Query{Path: mayRead.Path, AtLeast: version})
	check(client.Close())
}

func show(err error, name string, values ...any) {
	check(err)
	fmt.Print(name, ": ", strings.NewReplacer("<http://example.org/", "", ">", "").Replace(fmt.Sprintln(values...)))
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
