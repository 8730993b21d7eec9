package plugin

import (
	"cmp"
	"errors"
	"io"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"
)

// maxRequestBytes holds some tens of millions of names, and keeps a client that
// never closes its side from filling memory.
const maxRequestBytes = 1 << 30

func (s *server) requestBytes() int {
	return int(cmp.Or(s.service.Limits().RequestBytes, maxRequestBytes))
}

// receiveParts merges the parts of a streamed request.
func receiveParts[Request proto.Message](limit int, whole Request, receive func() (Request, error)) (Request, error) {
	for bytes := proto.Size(whole); ; {
		part, err := receive()
		if errors.Is(err, io.EOF) {
			return whole, nil
		}
		if err != nil {
			return whole, err
		}
		if bytes += proto.Size(part); bytes > limit {
			return whole, status.Errorf(codes.ResourceExhausted, "too large: the request is over the limit of %d bytes (--max-request)", limit)
		}
		proto.Merge(whole, part)
	}
}

// A partial is a message of a long-lived stream, which says whether its question goes on.
type partial interface {
	proto.Message
	GetMore() bool
}

func receiveQuestion[Request partial](limit int, receive func() (Request, error)) (Request, error) {
	whole, err := receive()
	if err != nil || !whole.GetMore() {
		return whole, err
	}
	more := true
	return receiveParts(limit, whole, func() (part Request, err error) {
		if !more {
			return part, io.EOF
		}
		part, err = receive()
		if more = part.GetMore(); errors.Is(err, io.EOF) {
			err = status.Error(codes.InvalidArgument, "the stream ended inside a question")
		}
		return part, err
	})
}
