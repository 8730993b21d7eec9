package plugin

import (
	"slices"

	"google.golang.org/grpc"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/plugin/internal/lcrv1"
	"github.com/lcr-adapter/lcr-adapter/plugin/internal/wire"
)

func (s *server) Reach(stream grpc.BidiStreamingServer[lcrv1.ReachRequest, lcrv1.ReachResponse]) error {
	request, err := receiveParts(stream.Context(), s.service, &lcrv1.ReachRequest{}, stream.Recv)
	if err != nil {
		return err
	}
	query, set := wire.DecodeQuery(request.GetQuery()), wire.DecodeSet(request.GetSet())
	summary, err := s.service.Reach(stream.Context(), query, set, wire.Bound(request.GetLimit()), func(nodes []string) error {
		for chunk := range wire.Chunks(nodes, wire.NameSize) {
			// The service reuses its chunk, and gRPC forbids changing a sent message.
			if err := stream.Send(&lcrv1.ReachResponse{Nodes: slices.Clone(chunk)}); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		return toStatus(err)
	}
	return stream.Send(&lcrv1.ReachResponse{Summary: wire.EncodeSummary(summary)})
}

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

func (s *server) Between(stream grpc.BidiStreamingServer[lcrv1.BetweenRequest, lcrv1.BetweenResponse]) error {
	request, err := receiveParts(stream.Context(), s.service, &lcrv1.BetweenRequest{}, stream.Recv)
	if err != nil {
		return err
	}
	send := func(pairs []adapter.Pair) error {
		for chunk := range wire.Chunks(pairs, wire.PairSize) {
			if err := stream.Send(&lcrv1.BetweenResponse{Pairs: wire.EncodePairs(chunk)}); err != nil {
				return err
			}
		}
		return nil
	}
	query, limit := wire.DecodeQuery(request.GetQuery()), wire.Bound(request.GetLimit())
	summary, err := s.service.Between(stream.Context(), query, request.GetSources(), request.GetTargets(), limit, send)
	if err != nil {
		return toStatus(err)
	}
	return stream.Send(&lcrv1.BetweenResponse{Summary: wire.EncodeSummary(summary)})
}
