package host_test

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/plugin/host"
	"github.com/lcr-adapter/lcr-adapter/sparql"
)

// An asker is a client, or the service in this process.
type asker interface {
	Reachable(context.Context, adapter.Query, []adapter.Pair) ([]bool, adapter.Receipt, error)
	Witness(context.Context, adapter.Query, adapter.Pair) (adapter.Witness, adapter.Receipt, error)
	Count(context.Context, adapter.Query, adapter.Set) (int, adapter.Receipt, error)
	Reach(context.Context, adapter.Query, adapter.Set, int, func([]string) error) (adapter.Summary, error)
	Between(context.Context, adapter.Query, []string, []string, int, func([]adapter.Pair) error) (adapter.Summary, error)
	Tree(context.Context, adapter.Query, adapter.Set, int, func([]adapter.Visit) error) (adapter.Summary, error)
	Subgraph(context.Context, adapter.Query, adapter.Ends, int, func([]adapter.Edge) error) (adapter.Summary, error)
	Paths(context.Context, adapter.Query, []string, []string, int, func([]adapter.ShortestPath) error) (adapter.Summary, error)
}

func appendTo[T any](all *[]T) func([]T) error {
	return func(chunk []T) error {
		*all = append(*all, chunk...)
		return nil
	}
}

const randomNodes = 14

func randomPath(random *rand.Rand, depth int) string {
	if depth == 0 {
		steps := []string{"<l:0>", "<l:1>", "<l:2>", "^<l:0>", "^<l:1>", "%", "^%", "!<l:0>", "<l:typo>", "[<c:0>]", "[!<c:1>]", "[<c:0>|<c:typo>]"}
		return steps[random.IntN(len(steps))]
	}
	part := func() string { return randomPath(random, random.IntN(depth)) }
	switch random.IntN(4) {
	case 0:
		return "(" + part() + "|" + part() + ")"
	case 1:
		return "(" + part() + "/" + part() + ")"
	}
	return "(" + part() + ")" + []string{"*", "*", "+", "?", "{2}", "{1,3}", "{2,}"}[random.IntN(7)]
}

// A randomQuestion has the arguments of every call.
type randomQuestion struct {
	query adapter.Query
	ends  adapter.Ends
	set   adapter.Set
	pairs []adapter.Pair
	limit int
}

func newRandomQuestion(random *rand.Rand) (q randomQuestion) {
	// The graph lacks the last node.
	node := func() string { return fmt.Sprintf("<n:%d>", random.IntN(randomNodes+1)) }
	nodes := func(most int) []string {
		list := []string{}
		for range random.IntN(most + 1) {
			list = append(list, node())
		}
		return list
	}
	q.query = adapter.Query{Path: randomPath(random, 4), Avoid: nodes(1), MaxHops: []*int{nil, nil, nil, new(0), new(3)}[random.IntN(5)]}
	q.set = adapter.Set{Nodes: nodes(4), Backward: random.IntN(2) == 0}
	q.ends = adapter.Ends{From: nodes(6), To: nodes(6), Shortest: random.IntN(2) == 0}
	switch random.IntN(4) {
	case 0:
		q.ends.From = nil
	case 1:
		q.ends.To = nil
	}
	for range 5 {
		q.pairs = append(q.pairs, adapter.Pair{From: node(), To: node()})
	}
	q.limit = []int{0, 0, 0, 2}[random.IntN(4)]
	return q
}

// answers lists what is the same whichever tier answers. That leaves out the choice
// among shortest paths, and which results a limit lets through.
func (q randomQuestion) answers(t *testing.T, to asker, graph map[adapter.Edge]bool) map[string][]string {
	ctx, answers := t.Context(), map[string][]string{}
	add := func(call string, values ...any) { answers[call] = append(answers[call], fmt.Sprintln(values...)) }
	end := func(call string, summary adapter.Summary, err error) {
		must(t, err)
		if len(answers[call]) != summary.Count {
			t.Errorf("%s delivered %d results, and says %+v", call, len(answers[call]), summary)
		}
		if slices.Sort(answers[call]); summary.Truncated {
			delete(answers, call)
		}
		add("summaries", call, summary.Count, summary.Truncated, summary.Warnings)
	}
	length := func(from, to string, edges []adapter.Edge) int {
		for _, edge := range edges {
			if !graph[edge] || edge.From != from && edge.To != from {
				t.Errorf("the path %v does not go on from %s", edges, from)
			}
			from = map[string]string{edge.From: edge.To, edge.To: edge.From}[from]
		}
		if from != to {
			t.Errorf("the path %v does not end at %s", edges, to)
		}
		return len(edges)
	}

	reachable, receipt, err := to.Reachable(ctx, q.query, q.pairs)
	must(t, err)
	add("reachable", reachable, receipt.Warnings)
	count, receipt, err := to.Count(ctx, q.query, q.set)
	must(t, err)
	add("count", count, receipt.Warnings)
	witness, _, err := to.Witness(ctx, q.query, q.pairs[0])
	must(t, err)
	if witness.Found {
		add("witness", length(q.pairs[0].From, q.pairs[0].To, witness.Edges))
	}
	summary, err := to.Reach(ctx, q.query, q.set, q.limit, forEach(func(node string) { add("reach", node) }))
	end("reach", summary, err)
	summary, err = to.Between(ctx, q.query, q.ends.From, q.ends.To, q.limit, forEach(func(pair adapter.Pair) { add("between", pair) }))
	end("between", summary, err)
	depth := 0
	summary, err = to.Tree(ctx, q.query, q.set, q.limit, forEach(func(visit adapter.Visit) {
		last := adapter.Edge{From: visit.Previous, Label: visit.Label, To: visit.Node}
		joined := graph[last] || graph[adapter.Edge{From: last.To, Label: last.Label, To: last.From}]
		if visit.Depth < depth || joined != (visit.Depth > 0) {
			t.Errorf("%+v follows depth %d", visit, depth)
		}
		depth = visit.Depth
		add("tree", visit.Node, visit.Depth)
	}))
	end("tree", summary, err)
	summary, err = to.Subgraph(ctx, q.query, q.ends, q.limit, forEach(func(edge adapter.Edge) { add("subgraph", edge) }))
	end("subgraph", summary, err)
	summary, err = to.Paths(ctx, q.query, q.ends.From, q.ends.To, q.limit, forEach(func(path adapter.ShortestPath) {
		add("paths", path.From, path.To, length(path.From, path.To, path.Edges))
	}))
	end("paths", summary, err)
	return answers
}

func forEach[T any](visit func(T)) func([]T) error {
	return func(chunk []T) error {
		for _, result := range chunk {
			visit(result)
		}
		return nil
	}
}

func TestEveryCallAnswersRegularPathsAsTheServiceDoes(t *testing.T) {
	for seed, connect := range []func(*testing.T, ...string) *host.Client{launchReady, attachToNew(1), attachToNew(2)} {
		random := rand.New(rand.NewPCG(uint64(seed), 15))
		graph, text := map[adapter.Edge]bool{}, ""
		for i := range 4 * randomNodes {
			edge := adapter.Edge{From: fmt.Sprintf("<n:%d>", random.IntN(randomNodes)), Label: fmt.Sprintf("<l:%d>", i%4), To: fmt.Sprintf("<n:%d>", random.IntN(randomNodes))}
			if i%4 == 3 {
				edge.Label, edge.To = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>", fmt.Sprintf("<c:%d>", random.IntN(2))
			}
			graph[edge], text = true, text+edge.From+" "+edge.Label+" "+edge.To+" .\n"
		}
		file := writeFile(t, "random.nt", text)
		client, service := connect(t, "--data", file), adapter.Start(sparql.Files{Paths: []string{file}}, adapter.Options{})
		t.Cleanup(service.Close)
		must(t, service.WaitReady(t.Context()))
		withResults := map[string]int{}
		for range 80 {
			question := newRandomQuestion(random)
			got, want := question.answers(t, client, graph), question.answers(t, service, graph)
			if t.Failed() || !reflect.DeepEqual(got, want) {
				t.Fatalf("seed %d, %+v:\ngot  %q\nwant %q", seed, question, got, want)
			}
			for call := range got {
				withResults[call]++
			}
		}
		if len(withResults) != 9 {
			t.Errorf("seed %d: only these calls had results: %v", seed, withResults)
		}
	}
}

func attachToNew(replicas int) func(*testing.T, ...string) *host.Client {
	return func(t *testing.T, flags ...string) *host.Client {
		var addresses []string
		for range replicas {
			_, address := serve(t, append(flags, "--grpc", "127.0.0.1:0")...)
			addresses = append(addresses, address)
		}
		return attachReady(t, strings.Join(addresses, ","))
	}
}

func TestWalksLargerThanAMessage(t *testing.T) {
	const edges = 22_000
	client, ctx := launchReady(t, "--data", chainFile(t, edges)), t.Context()
	var all []string
	var chain []adapter.Edge
	var visits []adapter.Visit
	for i := range edges {
		all = append(all, node(i))
		chain = append(chain, adapter.Edge{From: node(i), Label: "<urn:next>", To: node(i + 1)})
		visits = append(visits, adapter.Visit{Node: node(i + 1), Depth: i + 1, Previous: node(i), Label: "<urn:next>"})
	}
	first, last, step := all[:1], []string{node(edges)}, adapter.Query{Path: "<urn:next>"}

	var tree []adapter.Visit
	_, err := client.Tree(ctx, adapter.Query{Path: "%+"}, adapter.Set{Nodes: first}, 0, appendTo(&tree))
	if err != nil || !slices.Equal(tree, visits) {
		t.Errorf("the tree has %d nodes, or is wrong: %v", len(tree), err)
	}
	summary, err := client.Tree(ctx, adapter.Query{Path: "%", Avoid: all[7:]}, adapter.Set{Nodes: all, Backward: true}, 0, appendTo(&tree))
	if err != nil || summary.Count != 6 {
		t.Errorf("got %+v, %v; want 6 nodes", summary, err)
	}

	var subgraph []adapter.Edge
	_, err = client.Subgraph(ctx, step, adapter.Ends{From: all, To: append(all[1:], last...)}, 0, appendTo(&subgraph))
	slices.SortFunc(subgraph, func(a, b adapter.Edge) int { return strings.Compare(a.From, b.From) })
	if err != nil || !slices.Equal(subgraph, chain) {
		t.Errorf("the subgraph has %d edges, or is wrong: %v", len(subgraph), err)
	}

	var paths []adapter.ShortestPath
	_, err = client.Paths(ctx, onward, first, []string{node(0), node(2), node(edges)}, 0, appendTo(&paths))
	slices.SortFunc(paths, func(a, b adapter.ShortestPath) int { return len(a.Edges) - len(b.Edges) })
	want := []adapter.ShortestPath{
		{From: node(0), To: node(0), Edges: []adapter.Edge{}}, {From: node(0), To: node(2), Edges: chain[:2]}, {From: node(0), To: node(edges), Edges: chain},
	}
	if err != nil || !reflect.DeepEqual(paths, want) {
		t.Errorf("there are %d paths, or wrong ones: %v", len(paths), err)
	}
	summary, err = client.Paths(ctx, step, first, all, 0, appendTo(&paths))
	if err != nil || summary.Count != 1 {
		t.Errorf("got %+v, %v; want 1 path", summary, err)
	}
}

// walkCalls gives each of the three calls the same arguments, with a chain's first two nodes as ends.
func walkCalls(client *host.Client) map[string]func(context.Context, adapter.Query, int, func(results int) error) error {
	ends := []string{node(0), node(1)}
	return map[string]func(context.Context, adapter.Query, int, func(int) error) error{
		"tree": func(ctx context.Context, query adapter.Query, limit int, yield func(int) error) error {
			_, err := client.Tree(ctx, query, adapter.Set{Nodes: ends}, limit, func(chunk []adapter.Visit) error { return yield(len(chunk)) })
			return err
		},
		"subgraph": func(ctx context.Context, query adapter.Query, limit int, yield func(int) error) error {
			_, err := client.Subgraph(ctx, query, adapter.Ends{From: ends}, limit, func(chunk []adapter.Edge) error { return yield(len(chunk)) })
			return err
		},
		"paths": func(ctx context.Context, query adapter.Query, limit int, yield func(int) error) error {
			_, err := client.Paths(ctx, query, ends, ends, limit, func(chunk []adapter.ShortestPath) error { return yield(len(chunk)) })
			return err
		},
	}
}

func TestTheErrorsOfWalks(t *testing.T) {
	client, ctx := launchReady(t, "--data", chainFile(t, 3)), t.Context()
	current, err := client.Status(ctx)
	must(t, err)
	enough, tooLarge := errors.New("enough"), adapter.Query{Path: "(<urn:next>/^%){600}"}
	stop := func(int) error { return enough }
	for name, call := range walkCalls(client) {
		if err := call(ctx, onward, 0, stop); !errors.Is(err, enough) {
			t.Errorf("%s gives %v, want the error of yield", name, err)
		}
		wantStatus(t, call(ctx, onward, -1, stop), codes.InvalidArgument, "negative")
		wantStatus(t, call(ctx, adapter.Query{Path: "<urn:next>/"}, 0, stop), codes.InvalidArgument, "invalid")
		wantStatus(t, call(ctx, tooLarge, 0, stop), codes.InvalidArgument, "too large")
		future := adapter.Query{Path: onward.Path, AtLeast: current.Version + "0"}
		soon, cancel := context.WithTimeout(ctx, 20*time.Millisecond)
		if code := status.Code(call(soon, future, 0, stop)); code != codes.DeadlineExceeded && code != codes.Aborted {
			t.Errorf("%s gives %v at its deadline", name, code)
		}
		cancel()
		future.Patience = new(time.Millisecond)
		wantStatus(t, call(ctx, future, 0, stop), codes.Aborted, "not yet")
	}
	_, _, err = client.Reachable(ctx, tooLarge, nil)
	wantStatus(t, err, codes.InvalidArgument, "too large")
	_, err = client.Subgraph(ctx, onward, adapter.Ends{}, 0, nil)
	wantStatus(t, err, codes.InvalidArgument, "needs the nodes")
	_, err = client.Subgraph(ctx, onward, adapter.Ends{To: []string{"\xff"}}, 0, nil)
	wantStatus(t, err, codes.InvalidArgument, "UTF-8")
}

func TestTheStatusNamesTheViewOfAPath(t *testing.T) {
	client := launchReady(t, "--data", chainFile(t, 3), "--precompute", "^<urn:next>/<urn:next>*")
	must(t, client.WaitIndexed(t.Context()))
	current, err := client.Status(t.Context())
	if err != nil || !slices.ContainsFunc(current.Views, func(view adapter.View) bool { return strings.Contains(view.Path, "/") }) {
		t.Errorf("got %+v, %v", current.Views, err)
	}
}

func TestAReplicaThatIsTooOldIsPassedOver(t *testing.T) {
	// A scripted replica knows none of the three calls.
	old := startScripted(t, "127.0.0.1:0", "db")
	_, current := serve(t, "--data", chainFile(t, 3), "--grpc", "127.0.0.1:0")
	must(t, attachReady(t, current).WaitReady(t.Context()))
	alone, both := attachReady(t, old.address), attachReady(t, old.address+","+current)
	for name, call := range walkCalls(both) {
		ignore := func(int) error { return nil }
		wantStatus(t, walkCalls(alone)[name](t.Context(), onward, 0, ignore), codes.Unimplemented, "too old")
		eventually(t, "the newer replica is found", func() bool { return call(t.Context(), onward, 0, ignore) == nil })
		for range 4 {
			must(t, call(t.Context(), onward, 0, ignore))
		}
	}
}
