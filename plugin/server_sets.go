package plugin

import (
	"slices"

	"google.golang.org/grpc"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/plugin/internal/lcrv1"
	"github.com/lcr-adapter/lcr-adapter/plugin/internal/wire"
)

func (s *server) Count(stream grpc.ClientStreamingServer[lcrv1.CountRequest, lcrv1.CountResponse]) error {
	request, err := receiveParts(stream.Context(), s.service, &lcrv1.CountRequest{}, stream.Recv)
	if err != nil {
		return err
	}
	count, receipt, err := s.service.Count(stream.Context(), wire.DecodeQuery(request.GetQuery()), wire.DecodeSet(request.GetSet()))
	if err != nil {
		return toStatus(err)
	}
	return stream.SendAndClose(&lcrv1.CountResponse{Count: uint64(count), Warnings: wire.EncodeWarnings(receipt.Warnings), Receipt: wire.EncodeReceipt(receipt)})
}

func (s *server) Reach(stream grpc.BidiStreamingServer[lcrv1.ReachRequest, lcrv1.ReachResponse]) error {
	send := inChunks(stream.Send, wire.NameSize, func(nodes []string) *lcrv1.ReachResponse {
		// The service reuses its chunk, and gRPC forbids changing a sent message.
		return &lcrv1.ReachResponse{Nodes: slices.Clone(nodes)}
	})
	last := new(lcrv1.ReachResponse)
	return serveResults(s.service, stream, last, &last.Summary, func(request *lcrv1.ReachRequest, query adapter.Query, limit int) (adapter.Summary, error) {
		return s.service.Reach(stream.Context(), query, wire.DecodeSet(request.GetSet()), limit, send)
	})
}

func (s *server) Between(stream grpc.BidiStreamingServer[lcrv1.BetweenRequest, lcrv1.BetweenResponse]) error {
	send := inChunks(stream.Send, wire.PairSize, func(pairs []adapter.Pair) *lcrv1.BetweenResponse {
		return &lcrv1.BetweenResponse{Pairs: wire.EncodePairs(pairs)}
	})
	last := new(lcrv1.BetweenResponse)
	return serveResults(s.service, stream, last, &last.Summary, func(request *lcrv1.BetweenRequest, query adapter.Query, limit int) (adapter.Summary, error) {
		return s.service.Between(stream.Context(), query, request.GetSources(), request.GetTargets(), limit, send)
	})
}

func (s *server) Tree(stream grpc.BidiStreamingServer[lcrv1.TreeRequest, lcrv1.TreeResponse]) error {
	send := inChunks(stream.Send, wire.VisitSize, wire.EncodeVisits)
	last := new(lcrv1.TreeResponse)
	return serveResults(s.service, stream, last, &last.Summary, func(request *lcrv1.TreeRequest, query adapter.Query, limit int) (adapter.Summary, error) {
		return s.service.Tree(stream.Context(), query, wire.DecodeSet(request.GetSet()), limit, send)
	})
}

func (s *server) Subgraph(stream grpc.BidiStreamingServer[lcrv1.SubgraphRequest, lcrv1.SubgraphResponse]) error {
	send := inChunks(stream.Send, wire.EdgeSize, func(edges []adapter.Edge) *lcrv1.SubgraphResponse {
		return &lcrv1.SubgraphResponse{Edges: wire.EncodeEdgeLists(edges)}
	})
	last := new(lcrv1.SubgraphResponse)
	return serveResults(s.service, stream, last, &last.Summary, func(request *lcrv1.SubgraphRequest, query adapter.Query, limit int) (adapter.Summary, error) {
		ends := adapter.Ends{From: wire.DecodeEnd(request.GetSources()), To: wire.DecodeEnd(request.GetTargets()), Shortest: request.GetShortest()}
		return s.service.Subgraph(stream.Context(), query, ends, limit, send)
	})
}

func (s *server) Paths(stream grpc.BidiStreamingServer[lcrv1.PathsRequest, lcrv1.PathsResponse]) error {
	send := func(paths []adapter.ShortestPath) error {
		for message := range wire.EncodePaths(paths) {
			if err := stream.Send(message); err != nil {
				return err
			}
		}
		return nil
	}
	last := new(lcrv1.PathsResponse)
	return serveResults(s.service, stream, last, &last.Summary, func(request *lcrv1.PathsRequest, query adapter.Query, limit int) (adapter.Summary, error) {
		return s.service.Paths(stream.Context(), query, request.GetSources(), request.GetTargets(), limit, send)
	})
}
