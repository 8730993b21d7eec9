package plugin

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/credentials/insecure"
	"google.golang.org/grpc/health/grpc_health_v1"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/types/known/durationpb"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/adapter/access"
	"github.com/lcr-adapter/lcr-adapter/plugin/internal/lcrv1"
	"github.com/lcr-adapter/lcr-adapter/sparql"
)

const oneEdge = "<urn:a> <urn:p> <urn:b> .\n"

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// A fixture is a server with a client that has gRPC's default limits, as a client
// in another language would.
type fixture struct {
	lcrv1.ReachabilityServiceClient
	connection *grpc.ClientConn
	health     grpc_health_v1.HealthClient
	stop       context.CancelFunc
	served     chan error
}

func newFixture(t *testing.T, triples io.Reader) *fixture {
	return newGuardedFixture(t, triples, access.Policy{})
}

func newGuardedFixture(t *testing.T, triples io.Reader, policy access.Policy) *fixture {
	return serveFixture(t, adapter.Start(sparql.Files{Paths: []string{"-"}, Stdin: triples, Format: "ntriples"}, adapter.Options{}), policy)
}

func serveFixture(t *testing.T, service *adapter.Service, policy access.Policy) *fixture {
	t.Cleanup(service.Close)
	listener, err := access.Listen("127.0.0.1:0", policy)
	must(t, err)
	connection, err := grpc.NewClient(listener.Addr().String(), grpc.WithTransportCredentials(insecure.NewCredentials()), grpc.WithNoProxy())
	must(t, err)
	t.Cleanup(func() { _ = connection.Close() })
	ctx, stop := context.WithCancel(t.Context())
	f := &fixture{lcrv1.NewReachabilityServiceClient(connection), connection, grpc_health_v1.NewHealthClient(connection), stop, make(chan error, 1)}
	go func() { f.served <- Serve(ctx, listener, service, policy) }()
	return f
}

func newReadyFixture(t *testing.T, triples string) *fixture {
	f := newFixture(t, strings.NewReader(triples))
	_, err := f.Wait(t.Context(), &lcrv1.WaitRequest{})
	must(t, err)
	return f
}

func question(path string, targets ...string) *lcrv1.StreamRequest {
	return &lcrv1.StreamRequest{Question: &lcrv1.StreamRequest_Reachable{Reachable: &lcrv1.ReachableRequest{
		Query: &lcrv1.Query{Path: path},
		Pairs: &lcrv1.Pairs{Sources: []string{"<urn:a>"}, Targets: targets},
	}}}
}

func TestOneStreamOutlivesBadRequests(t *testing.T) {
	stream, err := newReadyFixture(t, oneEdge).Stream(t.Context())
	must(t, err)
	late := question("<urn:p>*", "<urn:b>")
	late.Timeout = durationpb.New(0)
	cases := []struct {
		request *lcrv1.StreamRequest
		code    codes.Code
	}{
		{&lcrv1.StreamRequest{}, codes.InvalidArgument},
		{question("((", "<urn:b>"), codes.InvalidArgument},
		{question("<urn:p>*", "<urn:b>", "<urn:c>"), codes.InvalidArgument},
		{question("<urn:p>*", "<unclosed"), codes.InvalidArgument},
		{late, codes.DeadlineExceeded},
		{question("<urn:p>*", "<urn:b>"), codes.OK},
	}
	for _, test := range cases {
		must(t, stream.Send(test.request))
	}
	for _, test := range cases {
		response, err := stream.Recv()
		must(t, err)
		answers := response.GetReachable().GetReachable()
		if codes.Code(response.GetFailure().GetCode()) != test.code || (test.code == codes.OK) != (len(answers) == 1 && answers[0]) {
			t.Errorf("%v: got %v, want %v", test.request, response, test.code)
		}
	}
}

func TestResultsFitTheDefaultMessageSize(t *testing.T) {
	const edges = 600
	name := func(i int) string { return fmt.Sprintf("<urn:%010000d>", i) }
	var triples strings.Builder
	for i := range edges {
		triples.WriteString(name(i) + " <urn:p> " + name(i+1) + " .\n")
	}
	f, query := newReadyFixture(t, triples.String()), &lcrv1.Query{Path: "<urn:p>+"}

	reach, err := f.Reach(t.Context())
	must(t, err)
	must(t, reach.Send(&lcrv1.ReachRequest{Query: query, Set: &lcrv1.Set{Nodes: []string{name(0)}}}))
	must(t, reach.CloseSend())
	witness, err := f.Witness(t.Context(), &lcrv1.WitnessRequest{Query: query, Source: name(0), Target: name(edges)})
	must(t, err)
	for nodes := 0; nodes < edges; {
		response, err := reach.Recv()
		must(t, err)
		nodes += len(response.GetNodes())
	}
	for length := 0; length < edges; {
		response, err := witness.Recv()
		must(t, err)
		length += len(response.GetEdges())
	}
}

func TestHealthFollowsTheLoadAndTheStop(t *testing.T) {
	triples, feed := io.Pipe()
	f := newFixture(t, triples)
	watching, stopWatching := context.WithTimeout(t.Context(), time.Minute)
	defer stopWatching()
	readiness, err := f.health.Watch(watching, &grpc_health_v1.HealthCheckRequest{Service: "lcr.v1.ReachabilityService"})
	must(t, err)
	wantNext := func(want grpc_health_v1.HealthCheckResponse_ServingStatus) {
		t.Helper()
		if response, err := readiness.Recv(); response.GetStatus() != want {
			t.Fatalf("got %v, %v; want %v", response, err, want)
		}
	}
	wantNext(grpc_health_v1.HealthCheckResponse_NOT_SERVING)
	if alive, err := f.health.Check(t.Context(), &grpc_health_v1.HealthCheckRequest{Service: "plugin"}); alive.GetStatus() != grpc_health_v1.HealthCheckResponse_SERVING {
		t.Errorf("liveness during the load: %v, %v", alive, err)
	}
	_, err = io.WriteString(feed, oneEdge)
	must(t, errors.Join(err, feed.Close()))
	wantNext(grpc_health_v1.HealthCheckResponse_SERVING)

	// A call that is under way when the stop begins still gets its answer.
	count, err := f.Count(t.Context())
	must(t, err)
	must(t, count.Send(&lcrv1.CountRequest{Query: &lcrv1.Query{Path: "<urn:p>*"}, Set: &lcrv1.Set{Nodes: []string{"<urn:a>"}}}))
	f.stop()
	wantNext(grpc_health_v1.HealthCheckResponse_NOT_SERVING)
	stopWatching()
	if response, err := count.CloseAndRecv(); response.GetCount() != 2 {
		t.Errorf("got %v, %v", response, err)
	}
	must(t, <-f.served)
}

func TestStopEndsIdleStreamsAndLetsAQuestionFinish(t *testing.T) {
	f := newReadyFixture(t, oneEdge)
	begun, err := f.Ask(t.Context())
	must(t, err)
	must(t, begun.Send(&lcrv1.AskRequest{More: true}))
	unused, err := f.Ask(t.Context())
	must(t, err)
	used, err := f.Stream(t.Context())
	must(t, err)
	// Nothing says when the first part has been taken up, but these come after it.
	for range 200 {
		must(t, used.Send(question("<urn:p>", "<urn:b>")))
		_, err = used.Recv()
		must(t, err)
	}

	f.stop()
	wantEnded := func(_ any, err error) {
		t.Helper()
		// A stream that is cut when the time is up ends with another message.
		if !errors.Is(err, errStopping) {
			t.Errorf("got %v, want %v", err, errStopping)
		}
	}
	wantEnded(used.Recv())
	wantEnded(unused.Recv())
	must(t, begun.Send(&lcrv1.AskRequest{Question: lcrv1.Question_QUESTION_COUNT}))
	_, err = begun.Recv()
	must(t, err)
	wantEnded(begun.Recv())
	must(t, <-f.served)
}

func TestStopDoesNotWaitForEverForARequest(t *testing.T) {
	if testing.Short() {
		t.Skip("it waits for the whole drain timeout")
	}
	f := newReadyFixture(t, oneEdge)
	count, err := f.Count(t.Context())
	must(t, err)
	// This call follows on the same connection, so the first has arrived.
	_, err = f.Status(t.Context(), &lcrv1.StatusRequest{})
	must(t, err)
	f.stop()
	must(t, <-f.served)
	if err := count.RecvMsg(&lcrv1.CountResponse{}); status.Code(err) != codes.Unavailable {
		t.Errorf("got %v", err)
	}
}

func TestListenSparesWhatIsInUse(t *testing.T) {
	folder, err := os.MkdirTemp("/tmp", "lcr-test-")
	must(t, err)
	defer func() { _ = os.RemoveAll(folder) }()
	file, socket := filepath.Join(folder, "file"), filepath.Join(folder, "socket")
	must(t, os.WriteFile(file, nil, 0o600))
	listener, err := access.Listen("unix:"+socket, access.Policy{})
	must(t, err)
	defer func() { _ = listener.Close() }()
	for _, path := range []string{file, socket} {
		if _, err := access.Listen("unix:"+path, access.Policy{}); err == nil {
			t.Errorf("%s was replaced", path)
		}
		if info, err := os.Stat(path); err != nil || info.Mode().Perm() != 0o600 {
			t.Errorf("%s: %v, %v", path, info, err)
		}
	}
}
