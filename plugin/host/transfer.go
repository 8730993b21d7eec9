package host

import (
	"context"
	"errors"
	"hash/crc32"
	"io"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/plugin/internal/lcrv1"
)

// Export writes one version of the whole graph to the writer that begin returns, as
// [adapter.Service.Export] does. After an error, what was written is not the whole. Among
// replicas it asks another if one fails, but only until begin has been called.
func (c *Client) Export(ctx context.Context, request adapter.ExportRequest, begin func(adapter.ExportHeader) (io.Writer, error)) error {
	return c.ask(ctx, adapter.Query{AtLeast: request.AtLeast, Patience: request.Patience}, func(rpc rpcClient, query *lcrv1.Query) (version string, err error) {
		ctx, cancel := context.WithCancel(ctx)
		defer cancel()
		stream, err := rpc.Export(ctx, &lcrv1.ExportRequest{Format: string(request.Format), AtLeast: query.GetAtLeast(), Patience: query.GetPatience()})
		if err != nil {
			return "", err
		}
		first, err := receiveExport(stream)
		if status.Code(err) == codes.Unimplemented {
			err = status.Error(codes.Unimplemented, "the sidecar is of a release that cannot export: upgrade it")
		}
		if err != nil {
			return "", err
		}
		header := first.GetHeader()
		to, err := begin(adapter.ExportHeader{Format: adapter.ExportFormat(header.GetFormat()), Version: header.GetVersion(), Warnings: header.GetWarnings()})
		if err == nil {
			err = copyExport(to, stream)
		}
		if err != nil {
			return "", permanentError{err}
		}
		return header.GetVersion(), nil
	})
}

type exportStream = grpc.ServerStreamingClient[lcrv1.ExportResponse]

func receiveExport(stream exportStream) (*lcrv1.ExportResponse, error) {
	response, err := stream.Recv()
	if errors.Is(err, io.EOF) {
		err = status.Error(codes.DataLoss, "the stream ended early")
	}
	return response, err
}

func copyExport(to io.Writer, stream exportStream) error {
	for checksum := uint32(0); ; {
		response, err := receiveExport(stream)
		switch end := response.GetEnd(); {
		case err != nil:
			return status.Error(status.Code(err), "the transfer broke off: "+status.Convert(err).Message())
		case end != nil && end.GetChecksum() != checksum:
			return status.Error(codes.DataLoss, "the transfer does not match its checksum")
		case end != nil:
			return nil
		}
		checksum = crc32.Update(checksum, crc32.IEEETable, response.GetChunk())
		if _, err := to.Write(response.GetChunk()); err != nil {
			return err
		}
	}
}
