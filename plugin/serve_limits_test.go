package plugin

import (
	"context"
	"log/slog"
	"strings"
	"testing"
	"time"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/health/grpc_health_v1"
	"google.golang.org/grpc/status"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/adapter/access"
	"github.com/lcr-adapter/lcr-adapter/plugin/internal/lcrv1"
	"github.com/lcr-adapter/lcr-adapter/sparql"
)

func fixtureWith(t *testing.T, source adapter.Source, options adapter.Options) *fixture {
	f := serveFixture(t, adapter.Start(source, options), access.Policy{})
	_, err := f.Wait(t.Context(), &lcrv1.WaitRequest{})
	must(t, err)
	return f
}

func oneEdgeSource() adapter.Source {
	return sparql.Files{Paths: []string{"-"}, Stdin: strings.NewReader(oneEdge), Format: "ntriples"}
}

func wantCode(t *testing.T, err error, code codes.Code, phrase string) {
	t.Helper()
	if got := status.Convert(err); got.Code() != code || !strings.Contains(got.Message(), phrase) {
		t.Errorf("got %v, want %v with %q", err, code, phrase)
	}
}

func (f *fixture) change(ctx context.Context, parts ...*lcrv1.ChangeRequest) (*lcrv1.ChangeResponse, error) {
	stream, err := f.Change(ctx)
	if err != nil {
		return nil, err
	}
	for _, part := range parts {
		_ = stream.Send(part) // The reply tells why.
	}
	return stream.CloseAndRecv()
}

var toC = &lcrv1.ChangeRequest{Add: []*lcrv1.Edge{{Source: "<urn:b>", Label: "<urn:p>", Target: "<urn:c>"}}}

func TestAChangeIsMadeOnlyOnceItIsWhole(t *testing.T) {
	f := fixtureWith(t, oneEdgeSource(), adapter.Options{Writable: true, Limits: adapter.Limits{RequestBytes: 100, Batch: 2, Concurrent: 1, Time: 500 * time.Millisecond}})
	_, err := f.change(t.Context(), toC, toC, toC, toC)
	wantCode(t, err, codes.ResourceExhausted, "Limits.RequestBytes")
	_, err = f.change(t.Context(), toC, toC, toC)
	wantCode(t, err, codes.ResourceExhausted, "Limits.Batch")
	_, err = f.change(t.Context(), toC, &lcrv1.ChangeRequest{Add: []*lcrv1.Edge{{Source: `"text"`, Label: "<urn:p>", Target: "<urn:c>"}}})
	wantCode(t, err, codes.InvalidArgument, "edge 2 to add")

	// A client that never closes its side holds the one place, but only for its time.
	stalled, err := f.Change(t.Context())
	must(t, err)
	must(t, stalled.Send(toC))
	wantCode(t, stalled.RecvMsg(new(lcrv1.ChangeResponse)), codes.DeadlineExceeded, "Limits.Time")

	toTarget := question("<urn:p>*", "<urn:c>").GetReachable()
	if before, err := f.Reachable(t.Context(), toTarget); err != nil || before.GetReachable()[0] || !strings.HasSuffix(before.GetReceipt().GetVersion(), ":1") {
		t.Fatalf("got %v, %v", before, err)
	}
	changed, err := f.change(t.Context(), toC)
	must(t, err)
	toTarget.Query.AtLeast = changed.GetVersion()
	if after, err := f.Reachable(t.Context(), toTarget); err != nil || !after.GetReachable()[0] || after.GetReceipt().GetVersion() != changed.GetVersion() {
		t.Errorf("got %v, %v", after, err)
	}
	for token, code := range map[string]codes.Code{changed.GetVersion() + "0": codes.Aborted, "other::1": codes.FailedPrecondition, "2": codes.InvalidArgument} {
		toTarget.Query.AtLeast = token
		_, err = f.Reachable(t.Context(), toTarget)
		wantCode(t, err, code, "")
	}
	_, err = newReadyFixture(t, oneEdge).change(t.Context(), toC)
	wantCode(t, err, codes.FailedPrecondition, "Options.Writable")
}

// A moody source panics at the node "boom", and follows a database that it is in touch with when told so.
type moody struct {
	adapter.Notation
	confirm chan struct{}
}

func (m moody) Load(ctx context.Context, into *adapter.Loader) (_ adapter.Notation, err error) {
	m.Notation, err = oneEdgeSource().Load(ctx, into)
	return m, err
}

func (m moody) Node(text string) (string, error) {
	if text == "boom" {
		panic("boom")
	}
	return m.Notation.Node(text)
}

func (m moody) Follow(ctx context.Context, feed *adapter.Feed) error {
	for err := feed.Load(ctx, m); err == nil; {
		select {
		case <-m.confirm:
			feed.Confirm()
		case <-ctx.Done():
			return nil
		}
	}
	return nil
}

func TestAPanicEndsOnlyItsCall(t *testing.T) {
	// The panics are intended, so their stack traces are not logged.
	defer slog.SetLogLoggerLevel(slog.SetLogLoggerLevel(slog.LevelError + 1))
	f := fixtureWith(t, moody{}, adapter.Options{Limits: adapter.Limits{Concurrent: 1}})
	_, err := f.Reachable(t.Context(), question("<urn:p>*", "boom").GetReachable())
	wantCode(t, err, codes.Internal, "internal error")

	stream, err := f.Stream(t.Context())
	must(t, err)
	must(t, stream.Send(question("<urn:p>*", "boom")))
	_, err = stream.Recv()
	wantCode(t, err, codes.Internal, "internal error")

	witness, err := f.Witness(t.Context(), &lcrv1.WitnessRequest{Query: &lcrv1.Query{Path: "<urn:p>*"}, Source: "boom"})
	must(t, err)
	_, err = witness.Recv()
	wantCode(t, err, codes.Internal, "internal error")

	_, err = f.Reachable(t.Context(), question("<urn:p>*", "<urn:b>").GetReachable())
	must(t, err)
}

func TestHealthFollowsTheLagBothWays(t *testing.T) {
	source := moody{confirm: make(chan struct{})}
	f := fixtureWith(t, source, adapter.Options{MaxLag: 500 * time.Millisecond})
	watch, err := f.health.Watch(t.Context(), &grpc_health_v1.HealthCheckRequest{Service: lcrv1.ReachabilityService_ServiceDesc.ServiceName})
	must(t, err)
	for range 2 {
		source.confirm <- struct{}{}
		for _, want := range []grpc_health_v1.HealthCheckResponse_ServingStatus{grpc_health_v1.HealthCheckResponse_SERVING, grpc_health_v1.HealthCheckResponse_NOT_SERVING} {
			for response, err := watch.Recv(); response.GetStatus() != want; response, err = watch.Recv() {
				must(t, err)
			}
		}
	}
}
