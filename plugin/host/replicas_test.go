package host_test

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"reflect"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/health"
	"google.golang.org/grpc/health/grpc_health_v1"
	"google.golang.org/grpc/status"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/plugin/host"
	"github.com/lcr-adapter/lcr-adapter/plugin/internal/lcrv1"
)

// A scripted replica does what a real one does only at moments that a test cannot pick.
type scripted struct {
	lcrv1.UnimplementedReachabilityServiceServer
	server  *grpc.Server
	health  *health.Server
	address string
	source  string
	asked   atomic.Int64
	reach   func(send func(...string)) error
	paths   func(send func(*lcrv1.PathsResponse) error) error
}

func startScripted(t *testing.T, address, source string) *scripted {
	listener, err := net.Listen("tcp", address)
	if err != nil && !strings.HasPrefix(address, "127.0.0.1:") {
		t.Skip("this machine has only one loopback address")
	}
	must(t, err)
	s := &scripted{server: grpc.NewServer(), health: health.NewServer(), address: listener.Addr().String(), source: source}
	s.setHealth(grpc_health_v1.HealthCheckResponse_SERVING)
	lcrv1.RegisterReachabilityServiceServer(s.server, s)
	grpc_health_v1.RegisterHealthServer(s.server, s.health)
	go func() { _ = s.server.Serve(listener) }()
	t.Cleanup(s.server.Stop)
	return s
}

func (s *scripted) setHealth(to grpc_health_v1.HealthCheckResponse_ServingStatus) {
	s.health.SetServingStatus(lcrv1.ReachabilityService_ServiceDesc.ServiceName, to)
}

func (s *scripted) Status(context.Context, *lcrv1.StatusRequest) (*lcrv1.StatusResponse, error) {
	return &lcrv1.StatusResponse{}, nil
}

func (s *scripted) Wait(context.Context, *lcrv1.WaitRequest) (*lcrv1.WaitResponse, error) {
	return &lcrv1.WaitResponse{}, nil
}

func (s *scripted) Reachable(_ context.Context, request *lcrv1.ReachableRequest) (*lcrv1.ReachableResponse, error) {
	s.asked.Add(1)
	if wanted := request.GetQuery().GetAtLeast(); wanted != "" && !strings.HasPrefix(wanted, s.source+":") {
		return nil, status.Error(codes.FailedPrecondition, adapter.ErrForeign.Error())
	}
	// An idle follower needs up to two seconds to know that another epoch is over.
	if query := request.GetQuery(); strings.Contains(query.GetAtLeast(), ":old:") && query.GetPatience().AsDuration() < 2*time.Second {
		return nil, status.Error(codes.Aborted, adapter.ErrBehind.Error())
	}
	return &lcrv1.ReachableResponse{Receipt: &lcrv1.Receipt{Version: s.source + "::1"}}, nil
}

func (s *scripted) Reach(stream grpc.BidiStreamingServer[lcrv1.ReachRequest, lcrv1.ReachResponse]) error {
	s.asked.Add(1)
	sent := 0
	if err := s.reach(func(nodes ...string) {
		sent += len(nodes)
		_ = stream.Send(&lcrv1.ReachResponse{Nodes: nodes})
	}); err != nil {
		return err
	}
	return stream.Send(&lcrv1.ReachResponse{Summary: &lcrv1.Summary{Count: uint64(sent)}})
}

func (s *scripted) Paths(stream grpc.BidiStreamingServer[lcrv1.PathsRequest, lcrv1.PathsResponse]) error {
	if s.paths == nil {
		return s.UnimplementedReachabilityServiceServer.Paths(stream)
	}
	return s.paths(stream.Send)
}

func versionFrom(t *testing.T, client *host.Client) string {
	t.Helper()
	_, receipt, err := client.Reachable(t.Context(), onward, nil)
	must(t, err)
	return receipt.Version
}

func awaitQuestion(t *testing.T, client *host.Client, replica *scripted) {
	t.Helper()
	eventually(t, replica.address+" is asked", func() bool { return versionFrom(t, client) != "" && replica.asked.Load() > 0 })
}

func TestOnlyReadyReplicasAreAsked(t *testing.T) {
	a, b := startScripted(t, "127.0.0.1:0", "db"), startScripted(t, "127.0.0.1:0", "db")
	a.setHealth(grpc_health_v1.HealthCheckResponse_NOT_SERVING)
	client := attachReady(t, a.address+", "+b.address)
	for range 10 {
		versionFrom(t, client)
	}
	if a.asked.Load() != 0 || b.asked.Load() != 10 {
		t.Fatalf("they were asked %d and %d times", a.asked.Load(), b.asked.Load())
	}
	a.setHealth(grpc_health_v1.HealthCheckResponse_SERVING)
	awaitQuestion(t, client, a)
}

func TestANameIsLookedUpAgain(t *testing.T) {
	a := startScripted(t, "127.0.0.1:0", "db")
	_, port, _ := net.SplitHostPort(a.address)
	b, c := startScripted(t, "127.0.0.2:"+port, "db"), startScripted(t, "127.0.0.3:"+port, "db")
	var listed atomic.Pointer[[]*scripted]
	listed.Store(&[]*scripted{a, b})
	host.SetAddresses(t, func() (addresses []netip.Addr) {
		for _, replica := range *listed.Load() {
			addresses = append(addresses, netip.MustParseAddrPort(replica.address).Addr())
		}
		return addresses
	})
	client := attachReady(t, "replicas.test:"+port)
	awaitQuestion(t, client, a)
	awaitQuestion(t, client, b)
	_, err := client.Change(t.Context(), adapter.Change{})
	wantStatus(t, err, codes.FailedPrecondition, "several replicas")

	listed.Store(&[]*scripted{b, c})
	a.server.Stop()
	awaitQuestion(t, client, c)
}

func TestAClientKeepsToOneSourceWhileItIsThere(t *testing.T) {
	a, b := startScripted(t, "127.0.0.1:0", "one"), startScripted(t, "127.0.0.1:0", "other")
	client := attachReady(t, a.address+","+b.address)
	first := versionFrom(t, client)
	awaitQuestion(t, client, a)
	awaitQuestion(t, client, b)
	if again := versionFrom(t, client); again != first {
		t.Fatalf("%s came after %s", again, first)
	}
	map[string]*scripted{"one::1": a, "other::1": b}[first].server.Stop()
	if next := versionFrom(t, client); next == first {
		t.Fatalf("%s has stopped", next)
	}
}

func TestAReplicaGetsTheTimeToOutliveAnEpoch(t *testing.T) {
	client := attachReady(t, startScripted(t, "127.0.0.1:0", "db").address+","+startScripted(t, "127.0.0.1:0", "db").address)
	_, _, err := client.Reachable(t.Context(), adapter.Query{AtLeast: "db:old:1", Patience: new(10 * time.Millisecond)}, nil)
	wantStatus(t, err, codes.Aborted, "behind")
	_, _, err = client.Reachable(t.Context(), adapter.Query{AtLeast: "db:old:1"}, nil)
	must(t, err)
}

func TestABrokenResultIsNeitherRepeatedNorCut(t *testing.T) {
	mebibyte, mine := strings.Repeat("n", 1<<20), status.Error(codes.Unavailable, "the caller's own")
	for name, c := range map[string]struct {
		first     []string
		yieldErr  error
		delivered int
		asked     int64
		want      string
	}{
		"held back":   {first: []string{"b"}, delivered: 2, asked: 2},
		"passed on":   {first: slices.Repeat([]string{mebibyte}, host.HeldBytes>>20), delivered: host.HeldBytes >> 20, asked: 1, want: "broke off"},
		"yield fails": {first: []string{"b"}, yieldErr: mine, delivered: 2, asked: 2, want: "caller's own"},
	} {
		t.Run(name, func(t *testing.T) {
			a, b := startScripted(t, "127.0.0.1:0", "db"), startScripted(t, "127.0.0.1:0", "db")
			var broke atomic.Bool
			a.reach = func(send func(...string)) error {
				if broke.Swap(true) {
					send("a", "b")
					return nil
				}
				send(c.first...)
				return status.Error(codes.Unavailable, "dying")
			}
			b.reach = a.reach
			delivered := 0
			_, err := attachReady(t, a.address+","+b.address).Reach(t.Context(), onward, adapter.Set{}, 0, func(nodes []string) error {
				delivered += len(nodes)
				return c.yieldErr
			})
			if (err == nil) != (c.want == "") || !strings.Contains(fmt.Sprint(err), c.want) || c.yieldErr != nil && !errors.Is(err, c.yieldErr) {
				t.Errorf("got %v, want %q", err, c.want)
			}
			if asked := a.asked.Load() + b.asked.Load(); delivered != c.delivered || asked != c.asked {
				t.Errorf("%d nodes from %d calls, want %d from %d", delivered, asked, c.delivered, c.asked)
			}
		})
	}
}

func TestHalfAPathIsNeitherDeliveredNorKept(t *testing.T) {
	edge := func(from, to string) *lcrv1.Edges {
		return &lcrv1.Edges{Sources: []string{from}, Labels: []string{"p"}, Targets: []string{to}}
	}
	for name, c := range map[string]struct {
		firstEnd func(send func(*lcrv1.PathsResponse) error) error
		want     []adapter.ShortestPath
	}{
		"the replica dies": {
			func(func(*lcrv1.PathsResponse) error) error { return status.Error(codes.Unavailable, "dying") },
			[]adapter.ShortestPath{{From: "a", To: "c", Edges: []adapter.Edge{{From: "a", Label: "p", To: "b"}, {From: "b", Label: "p", To: "c"}}}},
		},
		"the summary comes early": {firstEnd: func(send func(*lcrv1.PathsResponse) error) error {
			return send(&lcrv1.PathsResponse{Summary: &lcrv1.Summary{Count: 1}})
		}},
	} {
		a, b := startScripted(t, "127.0.0.1:0", "db"), startScripted(t, "127.0.0.1:0", "db")
		var asked atomic.Bool
		a.paths = func(send func(*lcrv1.PathsResponse) error) error {
			_ = send(&lcrv1.PathsResponse{Pairs: &lcrv1.Pairs{Sources: []string{"a"}, Targets: []string{"c"}}, Lengths: []uint64{2}, Edges: edge("a", "b")})
			if !asked.Swap(true) {
				return c.firstEnd(send)
			}
			return send(&lcrv1.PathsResponse{Edges: edge("b", "c"), Summary: &lcrv1.Summary{Count: 1}})
		}
		b.paths = a.paths
		var paths []adapter.ShortestPath
		_, err := attachReady(t, a.address+","+b.address).Paths(t.Context(), onward, nil, nil, 0, appendTo(&paths))
		if !reflect.DeepEqual(paths, c.want) || (err == nil) != (c.want != nil) {
			t.Errorf("when %s: got %v, %v", name, paths, err)
		}
	}
}

func TestReplicasOfAFileStandInForEachOther(t *testing.T) {
	flags := []string{"--data", chainFile(t, 1), "--grpc", "127.0.0.1:0"}
	a, first := serve(t, flags...)
	b, second := serve(t, flags...)
	client := attachReady(t, first+","+second)
	histories := map[string]bool{}
	eventually(t, "both have answered", func() bool {
		histories[versionFrom(t, client)] = true
		return len(histories) == 2
	})
	streams := []*host.Stream{client.Stream(), client.Stream()}
	for _, stream := range streams {
		defer stream.Close()
		wantChainAnswers(t, stream.Reachable)
	}
	must(t, a.Process.Kill())
	for _, stream := range streams {
		wantChainAnswers(t, stream.Reachable)
	}
	must(t, b.Process.Kill())
	_ = b.Wait()
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	_, _, err := client.Reachable(ctx, onward, nil)
	wantStatus(t, err, codes.Unavailable, "")
}

func TestAMalformedReplicaIsNamed(t *testing.T) {
	for list, part := range map[string]string{"": "", "127.0.0.1:1,": "", "127.0.0.1:1,unix:/a": "unix:/a", "localhost": "localhost"} {
		_, err := host.Attach(t.Context(), host.Remote{Address: list})
		if want := fmt.Sprintf("invalid address %q", part); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%q: got %v, want %s", list, err, want)
		}
	}
}
