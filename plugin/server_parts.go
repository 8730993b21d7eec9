package plugin

import (
	"cmp"
	"errors"
	"io"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"

	"github.com/lcr-adapter/lcr-adapter/adapter/option"
	"github.com/lcr-adapter/lcr-adapter/plugin/internal/wire"
)

// maxRequestBytes holds some tens of millions of names, and keeps a client that
// never closes its side from filling memory.
const maxRequestBytes = 1 << 30

func (s *server) requestBytes() int {
	return int(cmp.Or(s.service.Limits().RequestBytes, maxRequestBytes))
}

// receiveParts merges the parts of a streamed request.
func receiveParts[Request proto.Message](limit int, whole Request, receive func() (Request, error)) (Request, error) {
	bytes := proto.Size(whole)
	return whole, wire.ReceiveAll(receive, func(part Request) error {
		bytes += proto.Size(part)
		if bytes > limit {
			return status.Errorf(codes.ResourceExhausted, "too large: the request is over the limit of %d bytes (%s)", limit, option.Name("Limits.RequestBytes"))
		}
		proto.Merge(whole, part)
		return nil
	})
}

// A questionPart is a message of a long-lived stream. It says whether more parts follow.
type questionPart interface {
	proto.Message
	GetMore() bool
}

// answerEach passes each question of a long-lived stream to answer, until the client closes its side.
func answerEach[Request questionPart](limit int, receive func() (Request, error), answer func(Request) error) error {
	return wire.ReceiveAll(func() (Request, error) { return receiveQuestion(limit, receive) }, answer)
}

func receiveQuestion[Request questionPart](limit int, receive func() (Request, error)) (Request, error) {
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
		more = part.GetMore()
		if errors.Is(err, io.EOF) {
			err = status.Error(codes.InvalidArgument, "the stream ended inside a question")
		}
		return part, err
	})
}
