package plugin

import (
	"context"
	"errors"
	"fmt"

	"google.golang.org/grpc"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/plugin/internal/lcrv1"
	"github.com/lcr-adapter/lcr-adapter/plugin/internal/wire"
)

// A HostSource is the source of a child whose host sends it the graph, through the
// service in proto/lcr/v1/feed.proto. Start one [adapter.Service] on it.
type HostSource struct {
	// idle holds the service's feed while no stream uses it, so only one stream can at a time.
	idle chan *adapter.Feed
}

// NewHostSource returns a source that is loading until the host has sent a graph.
func NewHostSource() *HostSource { return &HostSource{idle: make(chan *adapter.Feed, 1)} }

// Load fails, since only a running child has a host.
func (h *HostSource) Load(context.Context, *adapter.Loader) (adapter.Notation, error) {
	return nil, errors.New("a host can feed only a running service")
}

// Follow lets the host's streams use the feed until the context ends.
func (h *HostSource) Follow(ctx context.Context, feed *adapter.Feed) error {
	h.idle <- feed
	<-ctx.Done()
	<-h.idle
	return ctx.Err()
}

// ServeChild is [ServeChild] for the service that was started on h.
func (h *HostSource) ServeChild(ctx context.Context, service *adapter.Service) error {
	return serveChild(ctx, service, &feedServer{source: h})
}

type feedServer struct {
	lcrv1.UnimplementedFeedServiceServer
	source *HostSource
}

type feedStream = grpc.BidiStreamingServer[lcrv1.FeedRequest, lcrv1.FeedResponse]

func (s *feedServer) Feed(stream feedStream) error {
	select {
	case feed := <-s.source.idle:
		defer func() { s.source.idle <- feed }()
		return toStatus(applyBatches(stream, feed))
	case <-stream.Context().Done():
		return toStatus(stream.Context().Err())
	}
}

func applyBatches(stream feedStream, feed *adapter.Feed) error {
	batches := &batchReader{stream: stream}
	var position uint64
	return wire.ReceiveAll(stream.Recv, func(first *lcrv1.FeedRequest) (err error) {
		batches.part = first
		position++
		if position == 1 {
			err = feed.Load(stream.Context(), batches)
		} else {
			err = feed.Change(position, batches.change)
		}
		if err != nil {
			return err
		}
		feed.Confirm()
		return stream.Send(&lcrv1.FeedResponse{Position: position})
	})
}

func malformedBatch(format string, arguments ...any) error {
	return fmt.Errorf("%w batch: %s", adapter.ErrInvalid, fmt.Sprintf(format, arguments...))
}
