package plugin

import (
	"google.golang.org/grpc"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/plugin/internal/lcrv1"
	"github.com/lcr-adapter/lcr-adapter/plugin/internal/wire"
)

func (s *server) Change(stream grpc.ClientStreamingServer[lcrv1.ChangeRequest, lcrv1.ChangeResponse]) error {
	request, err := receiveParts(s.requestBytes(), &lcrv1.ChangeRequest{}, stream.Recv)
	if err != nil {
		return err
	}
	change := adapter.Change{Add: wire.DecodeEdges(request.GetAdd()), Remove: wire.DecodeEdges(request.GetRemove())}
	version, err := s.service.Change(stream.Context(), change)
	if err != nil {
		return toStatus(err)
	}
	return stream.SendAndClose(&lcrv1.ChangeResponse{Version: version})
}
