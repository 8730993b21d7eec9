package host_test

import (
	"bufio"
	"compress/gzip"
	"context"
	"errors"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"google.golang.org/grpc/codes"

	"github.com/lcr-adapter/lcr-adapter/adapter"
)

func TestRequestsAndResultsLargerThanAMessage(t *testing.T) {
	const edges = 25_000
	client := launchReady(t, "--data", chainFile(t, edges))
	stream := client.Stream()
	defer stream.Close()
	ctx, step := t.Context(), adapter.Query{Path: "<urn:next>"}
	var all []string
	var pairs []adapter.Pair
	var want []bool
	for i := range edges + 1 {
		all = append(all, node(i))
		pairs = append(pairs, adapter.Pair{From: node(i), To: node(i + i%3)})
		want = append(want, i%3 == 1 && i < edges)
	}

	for _, ask := range []askPairs{client.Reachable, stream.Reachable} {
		answers, warnings, err := ask(ctx, step, pairs)
		must(t, err)
		if !slices.Equal(answers, want) || !slices.Equal(warnings.UnknownNodes, []string{node(edges + 1)}) {
			t.Errorf("wrong answers to the batch, or wrong warnings %+v", warnings)
		}
	}

	var reached []string
	summary, err := client.Reach(ctx, step, adapter.Set{Nodes: all, Backward: true}, 0, func(nodes []string) error {
		reached = append(reached, nodes...)
		return nil
	})
	must(t, err)
	if slices.Sort(reached); !slices.Equal(reached, all[:edges]) || summary.Count != edges || summary.Truncated {
		t.Errorf("reached %d nodes, summary %+v", len(reached), summary)
	}

	count, _, err := client.Count(ctx, adapter.Query{Path: onward.Path, Avoid: all[7:]}, adapter.Set{Nodes: all})
	if err != nil || count != 7 {
		t.Errorf("count %d, %v; want 7", count, err)
	}

	connected := map[string]string{}
	summary, err = client.Between(ctx, step, all, all, 0, func(pairs []adapter.Pair) error {
		for _, pair := range pairs {
			connected[pair.From] = pair.To
		}
		return nil
	})
	must(t, err)
	witness, _, err := client.Witness(ctx, onward, adapter.Pair{From: node(0), To: node(edges)})
	must(t, err)
	if summary.Count != edges || !witness.Found || len(witness.Edges) != edges {
		t.Fatalf("%d connected pairs and a witness of %d edges, want %d", summary.Count, len(witness.Edges), edges)
	}
	for i, edge := range witness.Edges {
		if edge != (adapter.Edge{From: all[i], Label: "<urn:next>", To: all[i+1]}) || connected[all[i]] != all[i+1] {
			t.Fatalf("edge %d is %v, and its source is connected to %s", i, edge, connected[all[i]])
		}
	}
}

func TestBoundsAndWarningsCrossTheBoundary(t *testing.T) {
	client, ctx := launchReady(t, "--data", chainFile(t, 5)), t.Context()
	first := adapter.Set{Nodes: []string{node(0)}}
	for bound, want := range []int{1, 2, 3} {
		if count, _, err := client.Count(ctx, adapter.Query{Path: onward.Path, MaxHops: &bound}, first); err != nil || count != want {
			t.Errorf("within %d hops: got %d, %v", bound, count, err)
		}
	}
	for to, want := range map[int]int{0: -1, 1: 0, 4: 3} {
		if length, _, err := client.Length(ctx, onward, adapter.Pair{From: node(1), To: node(to)}); err != nil || length != want {
			t.Errorf("length to %d: got %d, %v; want %d", to, length, err, want)
		}
	}
	summary, err := client.Reach(ctx, adapter.Query{Path: "(<urn:next>|<urn:typo>)+", Avoid: []string{"urn:nobody"}}, first, 2, func([]string) error { return nil })
	status, _ := client.Status(ctx)
	want := adapter.Summary{Count: 2, Truncated: true, Receipt: adapter.Receipt{Version: status.Version, Tier: summary.Tier}}
	want.Warnings = adapter.Warnings{UnknownNodes: []string{"<urn:nobody>"}, UnknownLabels: []string{"<urn:typo>"}}
	if err != nil || !reflect.DeepEqual(summary, want) {
		t.Errorf("got %+v, %v", summary, err)
	}
	enough := errors.New("enough")
	if _, err := client.Reach(ctx, onward, first, 0, func([]string) error { return enough }); !errors.Is(err, enough) {
		t.Errorf("got %v, want the error of yield", err)
	}
}

func TestErrorsLeaveClientAndStreamUsable(t *testing.T) {
	flags, slowPairs := slowSidecar(t)
	client := launchReady(t, flags...)
	stream := client.Stream()
	defer stream.Close()
	for _, ask := range []askPairs{client.Reachable, stream.Reachable} {
		for _, query := range []adapter.Query{{Path: "(("}, {Path: "\xff"}, {Path: onward.Path, MaxHops: new(-1)}} {
			_, _, err := ask(t.Context(), query, nil)
			wantStatus(t, err, codes.InvalidArgument, "invalid")
			wantChainAnswers(t, ask)
		}
		_, _, err := ask(t.Context(), onward, []adapter.Pair{{From: strings.Repeat("x", 5<<20), To: "y"}})
		wantStatus(t, err, codes.ResourceExhausted, "")
		wantChainAnswers(t, ask)

		soon, cancel := context.WithTimeout(t.Context(), 100*time.Millisecond)
		_, _, err = ask(soon, onward, slowPairs)
		cancel()
		wantStatus(t, err, codes.DeadlineExceeded, "")
		wantChainAnswers(t, ask)
	}
}

func TestRealDumpGivesTheKnownAnswers(t *testing.T) {
	folder := os.Getenv("LCR_TEST_DATA")
	if folder == "" || testing.Short() {
		t.Skip("it needs LCR_TEST_DATA, and a run without -short")
	}
	client := launchReady(t, "--data", filepath.Join(folder, "graphs", "wn18rr.nt.gz"))
	file, err := os.Open(filepath.Join(folder, "graphs", "wn18rr.repeated.tsv.gz"))
	must(t, err)
	defer func() { _ = file.Close() }()
	text, err := gzip.NewReader(file)
	must(t, err)
	pairs, want := map[string][]adapter.Pair{}, map[string][]bool{}
	lines := bufio.NewScanner(text)
	for lines.Scan() {
		fields := strings.Split(lines.Text(), "\t")
		pairs[fields[2]] = append(pairs[fields[2]], adapter.Pair{From: fields[0], To: fields[1]})
		want[fields[2]] = append(want[fields[2]], fields[3] == "true")
	}
	must(t, lines.Err())

	// The first round runs while the index is being built.
	for range 2 {
		for path := range pairs {
			answers, _, err := client.Reachable(t.Context(), adapter.Query{Path: path}, pairs[path])
			if err != nil || !slices.Equal(answers, want[path]) {
				t.Errorf("%s: wrong answers, or %v", path, err)
			}
		}
		must(t, client.WaitIndexed(t.Context()))
	}
	status, err := client.Status(t.Context())
	if err != nil || status.Phase != adapter.Ready || status.Nodes != 40_943 || status.Answered.View+status.Answered.Landmarks == 0 {
		t.Errorf("got %+v, %v", status, err)
	}
}
