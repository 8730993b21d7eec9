package plugin

import (
	"context"
	"errors"
	"io"
	"slices"
	"strings"
	"testing"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/plugin/internal/lcrv1"
)

// scriptedFeed is a stream whose host has sent all its parts and closed its side.
type scriptedFeed struct {
	feedStream
	ctx       context.Context
	parts     []*lcrv1.FeedRequest
	positions []uint64
}

func (s *scriptedFeed) Context() context.Context { return s.ctx }

func (s *scriptedFeed) Send(response *lcrv1.FeedResponse) error {
	s.positions = append(s.positions, response.GetPosition())
	return nil
}

func (s *scriptedFeed) Recv() (part *lcrv1.FeedRequest, err error) {
	if len(s.parts) == 0 {
		return nil, io.EOF
	}
	part, s.parts = s.parts[0], s.parts[1:]
	return part, nil
}

type fedService struct {
	*adapter.Service
	t      *testing.T
	server *feedServer
}

func startFed(t *testing.T) fedService {
	source := NewHostSource()
	service := adapter.Start(source, adapter.Options{})
	t.Cleanup(service.Close)
	return fedService{service, t, &feedServer{source: source}}
}

func (s fedService) feed(parts ...*lcrv1.FeedRequest) ([]uint64, error) {
	stream := &scriptedFeed{ctx: s.t.Context(), parts: parts}
	err := s.server.Feed(stream)
	return stream.positions, err
}

// requireReach checks what node 0 reaches over label 0 at exactly one version.
func (s fedService) requireReach(epoch string, position uint64, want ...uint64) {
	s.t.Helper()
	at := adapter.Version{Source: "host", Epoch: epoch, Position: position}
	graph, err := s.ByNumber(s.t.Context(), adapter.Walk{Forward: adapter.LabelSet{Labels: []string{"0"}}}, at, 0)
	if err != nil {
		s.t.Fatal(err)
	}
	var got []uint64
	err = graph.Reach(s.t.Context(), []uint64{0}, func(nodes []uint64) error { got = append(got, nodes...); return nil })
	if slices.Sort(got); err != nil || !slices.Equal(got, want) || graph.Version() != at {
		s.t.Fatalf("reached %v at %v (%v), want %v at %v", got, graph.Version(), err, want, at)
	}
}

func fedEdges(edges ...[3]uint32) *lcrv1.FeedRequest {
	part := new(lcrv1.FeedRequest)
	for _, edge := range edges {
		part.Sources, part.Labels, part.Targets = append(part.Sources, edge[0]), append(part.Labels, edge[1]), append(part.Targets, edge[2])
	}
	return part
}

func fedGraph(epoch string, edges ...[3]uint32) *lcrv1.FeedRequest {
	part := fedEdges(edges...)
	part.Source, part.Epoch = "host", epoch
	return part
}

func TestHostFeedsGraphsAndChanges(t *testing.T) {
	s := startFed(t)
	if err := s.Ready(); !errors.Is(err, adapter.ErrNotReady) {
		t.Fatalf("before any feed: %v", err)
	}
	first := fedGraph("a", [3]uint32{0, 0, 1})
	first.More = true
	change := fedEdges([3]uint32{1, 0, 2}, [3]uint32{1, 0, 4}, [3]uint32{0, 0, 1}, [3]uint32{0, 0, 1})
	change.Removed = []bool{true, false, true, false}
	positions, err := s.feed(first, fedEdges([3]uint32{1, 0, 2}, [3]uint32{1, 1, 3}), change, fedEdges())
	if err != nil || !slices.Equal(positions, []uint64{1, 2, 3}) {
		t.Fatal(positions, err)
	}
	s.requireReach("a", 3, 0, 1, 4)

	if _, err := s.feed(fedGraph("b")); err != nil {
		t.Fatal(err)
	}
	s.requireReach("b", 1, 0)
}

func TestMalformedBatchLeavesTheGraph(t *testing.T) {
	for want, change := range map[string]*lcrv1.FeedRequest{
		"node 4 comes before node 3":   fedEdges([3]uint32{1, 0, 2}, [3]uint32{1, 0, 4}),
		"label 2 comes before label 1": fedEdges([3]uint32{1, 2, 0}),
		"1 sources, 0 labels":          {Sources: []uint32{0}},
		"0 targets and 1 removal":      {Removed: []bool{true}},
		"ended before its last part":   {Sources: []uint32{1}, Labels: []uint32{0}, Targets: []uint32{2}, More: true},
	} {
		s := startFed(t)
		_, err := s.feed(fedGraph("a", [3]uint32{0, 0, 1}), change)
		if status.Code(err) != codes.InvalidArgument || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
		s.requireReach("a", 1, 0, 1)

		removing := fedGraph("b", [3]uint32{0, 0, 0})
		removing.Removed = []bool{true}
		for _, graph := range []*lcrv1.FeedRequest{fedGraph(""), removing} {
			if _, err := s.feed(graph); status.Code(err) != codes.InvalidArgument {
				t.Errorf("%v: %v", graph, err)
			}
		}
		s.requireReach("a", 1, 0, 1)
	}
}
