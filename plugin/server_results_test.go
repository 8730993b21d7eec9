package plugin

import (
	"context"
	"fmt"
	"os"
	"strings"
	"testing"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/types/known/durationpb"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/plugin/internal/lcrv1"
	"github.com/lcr-adapter/lcr-adapter/plugin/internal/wire"
	"github.com/lcr-adapter/lcr-adapter/sparql"
)

// A walkCall opens one of the calls that stream trees, subgraphs and paths, and sends one part.
// What it returns closes the request if told so, and counts the nodes or edges of the answer.
type walkCall func(ctx context.Context, query *lcrv1.Query, sources, targets []string) (finish func(closeSend bool) (int, error))

func newWalkCall[Request, Response any](
	open func(context.Context, ...grpc.CallOption) (grpc.BidiStreamingClient[Request, Response], error),
	part func(query *lcrv1.Query, sources, targets []string) *Request, count func(*Response) int,
) walkCall {
	return func(ctx context.Context, query *lcrv1.Query, sources, targets []string) func(bool) (int, error) {
		stream, err := open(ctx)
		if err != nil {
			return func(bool) (int, error) { return 0, err }
		}
		_ = stream.Send(part(query, sources, targets)) // The reply tells why.
		return func(closeSend bool) (total int, err error) {
			if closeSend {
				_ = stream.CloseSend()
			}
			err = wire.ReceiveAll(stream.Recv, func(response *Response) error {
				total += count(response)
				return nil
			})
			return total, err
		}
	}
}

func (f *fixture) walkCalls() map[string]walkCall {
	return map[string]walkCall{
		"tree": newWalkCall(f.Tree, func(query *lcrv1.Query, sources, _ []string) *lcrv1.TreeRequest {
			return &lcrv1.TreeRequest{Query: query, Set: &lcrv1.Set{Nodes: sources}}
		}, func(response *lcrv1.TreeResponse) int { return len(response.GetNodes()) }),
		"subgraph": newWalkCall(f.Subgraph, func(query *lcrv1.Query, sources, targets []string) *lcrv1.SubgraphRequest {
			return &lcrv1.SubgraphRequest{Query: query, Sources: &lcrv1.Nodes{Names: sources}, Targets: &lcrv1.Nodes{Names: targets}}
		}, func(response *lcrv1.SubgraphResponse) int { return len(response.GetEdges().GetSources()) }),
		"paths": newWalkCall(f.Paths, func(query *lcrv1.Query, sources, targets []string) *lcrv1.PathsRequest {
			return &lcrv1.PathsRequest{Query: query, Sources: sources, Targets: targets}
		}, func(response *lcrv1.PathsResponse) int { return len(response.GetEdges().GetSources()) }),
	}
}

func chainSource(edges, digits int) (source adapter.Source, first, last []string) {
	node := func(i int) string { return fmt.Sprintf("<urn:%0*d>", digits, i) }
	var text strings.Builder
	for i := range edges {
		text.WriteString(node(i) + " <urn:p> " + node(i+1) + " .\n")
	}
	return sparql.Files{Paths: []string{"-"}, Stdin: strings.NewReader(text.String()), Format: "ntriples"}, []string{node(0)}, []string{node(edges)}
}

func TestWalksFitTheMessagesOfAnyClient(t *testing.T) {
	chains := []struct{ edges, digits int }{{12, 400_000}}
	if os.Getenv("LCR_TEST_EFFORT") != "" {
		chains = append(chains, struct{ edges, digits int }{1_000_000, 1})
	}
	for _, chain := range chains {
		source, first, last := chainSource(chain.edges, chain.digits)
		for name, call := range fixtureWith(t, source, adapter.Options{}).walkCalls() {
			if count, err := call(t.Context(), &lcrv1.Query{Path: "<urn:p>+"}, first, last)(true); err != nil || count != chain.edges {
				t.Errorf("%s gives %d of %d results, and %v", name, count, chain.edges, err)
			}
		}
	}
}

func TestWalksKeepToTheLimits(t *testing.T) {
	for _, name := range []string{"tree", "subgraph", "paths"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			source, first, last := chainSource(1, 1)
			limits := adapter.Limits{RequestBytes: 200, Batch: 2, Time: time.Second}
			call, onward := fixtureWith(t, source, adapter.Options{Limits: limits}).walkCalls()[name], &lcrv1.Query{Path: "<urn:p>+"}

			// A client that never closes its side is waited for only until the time limit.
			_, err := call(t.Context(), onward, first, last)(false)
			wantCode(t, err, codes.DeadlineExceeded, "Limits.Time")

			_, err = call(t.Context(), onward, []string{"<urn:0>", "<urn:1>", "<urn:2>"}, last)(true)
			wantCode(t, err, codes.ResourceExhausted, "Limits.Batch")
			_, err = call(t.Context(), onward, []string{strings.Repeat("x", 200)}, last)(true)
			wantCode(t, err, codes.ResourceExhausted, "")
			_, err = call(t.Context(), &lcrv1.Query{Path: onward.GetPath(), AtLeast: "other::1", Patience: durationpb.New(0)}, first, last)(true)
			wantCode(t, err, codes.FailedPrecondition, "not other")
		})
	}
}

func TestAnAbandonedWalkGivesUpItsPlace(t *testing.T) {
	source, first, last := chainSource(1, 1)
	f := fixtureWith(t, source, adapter.Options{Limits: adapter.Limits{Concurrent: 1}})
	current, err := f.Status(t.Context(), &lcrv1.StatusRequest{})
	must(t, err)
	for name, call := range f.walkCalls() {
		await := func(want codes.Code) {
			for deadline := time.Now().Add(30 * time.Second); ; time.Sleep(time.Millisecond) {
				_, err := f.Reachable(t.Context(), question("<urn:p>", "<urn:b>").GetReachable())
				if status.Code(err) == want {
					return
				} else if time.Now().After(deadline) {
					t.Fatalf("beside %s, a question gives %v, want %v", name, err, want)
				}
			}
		}
		ctx, cancel := context.WithCancel(t.Context())
		ended := make(chan error)
		go func() {
			// It waits for a version that never comes, once it has won the place.
			waiting, err := &lcrv1.Query{Path: "<urn:p>", AtLeast: current.GetVersionToken() + "0"}, status.Error(codes.ResourceExhausted, "")
			for status.Code(err) == codes.ResourceExhausted {
				_, err = call(ctx, waiting, first, last)(true)
			}
			ended <- err
		}()
		await(codes.ResourceExhausted)
		cancel()
		wantCode(t, <-ended, codes.Canceled, "")
		await(codes.OK)
	}
}
