package plugin

import (
	"hash/crc32"
	"io"
	"log/slog"
	"slices"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/plugin/internal/lcrv1"
	"github.com/lcr-adapter/lcr-adapter/plugin/internal/wire"
)

const exportChunkBytes = 1 << 20

type exportServer struct {
	lcrv1.UnimplementedExportServiceServer
	service *adapter.Service
}

// Export gives its work a goroutine, since only returning from the call interrupts a Send.
func (s *exportServer) Export(request *lcrv1.ExportRequest, stream grpc.ServerStreamingServer[lcrv1.ExportResponse]) error {
	limit := s.service.Limits().Stall()
	out := &exportWriter{stream: stream, limit: limit, stalled: time.NewTimer(limit)}
	out.stalled.Stop()
	sent := make(chan error, 1)
	go func() {
		sent <- recoverPanic(stream.Context(), lcrv1.ExportService_Export_FullMethodName, func() error { return s.send(request, out) })
	}()
	select {
	case err := <-sent:
		return toStatus(err)
	case <-out.stalled.C:
		return status.Errorf(codes.DeadlineExceeded, "the client took nothing of the export for %v", limit)
	}
}

func (s *exportServer) send(request *lcrv1.ExportRequest, out *exportWriter) error {
	wanted := adapter.ExportRequest{Format: adapter.ExportFormat(request.GetFormat()), AtLeast: request.GetAtLeast()}
	if request.GetPatience() != nil {
		wanted.Patience = new(request.GetPatience().AsDuration())
	}
	begun := false
	err := s.service.Export(out.stream.Context(), wanted, func(header adapter.ExportHeader) (io.Writer, error) {
		begun = true
		encoded := &lcrv1.ExportHeader{Format: string(header.Format), Version: header.Version}
		for _, warning := range header.Warnings {
			encoded.Warnings = append(encoded.Warnings, wire.ErrorText(warning))
		}
		return out, out.send(&lcrv1.ExportResponse{Part: &lcrv1.ExportResponse_Header{Header: encoded}})
	})
	if err == nil {
		err = out.send(&lcrv1.ExportResponse{Part: &lcrv1.ExportResponse_End{End: &lcrv1.ExportEnd{Checksum: out.checksum}}})
	}
	if err != nil && begun {
		slog.Warn("an export broke off", "cause", err)
	}
	return err
}

// An exportWriter sends chunks.
type exportWriter struct {
	stream   grpc.ServerStreamingServer[lcrv1.ExportResponse]
	checksum uint32
	// stalled fires when one message has waited for the client for as long as the limit.
	stalled *time.Timer
	limit   time.Duration
}

func (w *exportWriter) send(response *lcrv1.ExportResponse) error {
	w.stalled.Reset(w.limit)
	defer w.stalled.Stop()
	return w.stream.Send(response)
}

func (w *exportWriter) Write(data []byte) (written int, err error) {
	for chunk := range slices.Chunk(data, exportChunkBytes) {
		w.checksum = crc32.Update(w.checksum, crc32.IEEETable, chunk)
		// Send has encoded the chunk by the time it returns.
		if err := w.send(&lcrv1.ExportResponse{Part: &lcrv1.ExportResponse_Chunk{Chunk: chunk}}); err != nil {
			return written, err
		}
		written += len(chunk)
	}
	return written, nil
}
