package plugin

import (
	"context"

	"google.golang.org/grpc"

	"github.com/lcr-adapter/lcr-adapter/plugin/internal/lcrv1"
	"github.com/lcr-adapter/lcr-adapter/plugin/internal/wire"
)

func (s *server) Stream(stream grpc.BidiStreamingServer[lcrv1.StreamRequest, lcrv1.StreamResponse]) error {
	return answerEach(stream.Context(), s.service, stream.Recv, func(request *lcrv1.StreamRequest) error {
		response, err := s.answer(stream.Context(), request)
		if err != nil {
			return stream.Send(&lcrv1.StreamResponse{Answer: &lcrv1.StreamResponse_Failure{Failure: toFailure(err)}})
		}
		return sendAnswers(stream.Send, response)
	})
}

func (s *server) answer(ctx context.Context, request *lcrv1.StreamRequest) (*lcrv1.ReachableResponse, error) {
	if request.GetReachable() == nil {
		return nil, errNoQuestion
	}
	if timeout := request.GetTimeout(); timeout != nil {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, timeout.AsDuration())
		defer cancel()
	}
	return s.Reachable(ctx, request.GetReachable())
}

// answersPerPart is more than a request of one message can ask for, so only a client
// that sends parts gets parts.
const answersPerPart = wire.ChunkBytes

func sendAnswers(send func(*lcrv1.StreamResponse) error, response *lcrv1.ReachableResponse) error {
	for ; len(response.Reachable) > answersPerPart; response.Reachable = response.Reachable[answersPerPart:] {
		part := &lcrv1.ReachableResponse{Reachable: response.Reachable[:answersPerPart]}
		if err := send(&lcrv1.StreamResponse{More: true, Answer: &lcrv1.StreamResponse_Reachable{Reachable: part}}); err != nil {
			return err
		}
	}
	return send(&lcrv1.StreamResponse{Answer: &lcrv1.StreamResponse_Reachable{Reachable: response}})
}
