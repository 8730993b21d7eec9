package plugin

import (
	"google.golang.org/grpc"
	"google.golang.org/protobuf/proto"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/plugin/internal/lcrv1"
	"github.com/lcr-adapter/lcr-adapter/plugin/internal/wire"
)

// A resultsRequest asks for a stream of results.
type resultsRequest[Request any] interface {
	*Request
	proto.Message
	GetQuery() *lcrv1.Query
	GetLimit() uint64
}

// serveResults merges the parts of a request and passes it to answer, which sends the results.
// Then it sends last, after filling in summary, which is a field of that.
func serveResults[Request, Response any, Message resultsRequest[Request]](
	service *adapter.Service, stream grpc.BidiStreamingServer[Request, Response], last *Response, summary **lcrv1.Summary,
	answer func(request Message, query adapter.Query, limit int) (adapter.Summary, error),
) error {
	request, err := receiveParts(stream.Context(), service, Message(new(Request)), func() (Message, error) { return stream.Recv() })
	if err != nil {
		return err
	}
	answered, err := answer(request, wire.DecodeQuery(request.GetQuery()), wire.Bound(request.GetLimit()))
	if err != nil {
		return toStatus(err)
	}
	*summary = wire.EncodeSummary(answered)
	return stream.Send(last)
}

// inChunks returns a function that sends results in as many messages as they need.
func inChunks[Result, Response any](send func(*Response) error, size func(Result) int, encode func([]Result) *Response) func([]Result) error {
	return func(results []Result) error {
		for chunk := range wire.Chunks(results, size) {
			if err := send(encode(chunk)); err != nil {
				return err
			}
		}
		return nil
	}
}
