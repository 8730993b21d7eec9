package plugin

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protoreflect"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/adapter/option"
	"github.com/lcr-adapter/lcr-adapter/plugin/internal/wire"
)

// maxRequestBytes holds some tens of millions of names, and keeps a client that
// never closes its side from filling memory.
const maxRequestBytes = 1 << 30

// receiveParts merges the parts of a streamed request, within the service's limits.
func receiveParts[Request proto.Message](ctx context.Context, service *adapter.Service, whole Request, receive func() (Request, error)) (Request, error) {
	limits := service.Limits()
	maxBytes := int(cmp.Or(limits.RequestBytes, maxRequestBytes))
	bytes, entries := proto.Size(whole), 0
	return whole, wire.ReceiveAll(receive, func(part Request) error {
		size := proto.Size(part)
		bytes += size
		if bytes > maxBytes {
			return status.Errorf(codes.ResourceExhausted, "too large: the request is over the limit of %d bytes (%s)", maxBytes, option.Name("Limits.RequestBytes"))
		}
		// An empty edge takes two bytes in a message, and over a hundred in memory. The service checks each
		// list exactly. This only stops a request that is past that whatever its lists are.
		if limits.Batch > 0 && bytes > spareEntries {
			entries += countEntries(part.ProtoReflect())
			if entries > entriesPerBatchItem*limits.Batch+spareEntries {
				return status.Errorf(codes.ResourceExhausted, "too large: the lists of the request have more entries than the limit of %d (%s)", limits.Batch, option.Name("Limits.Batch"))
			}
		}
		if err := service.Charge(ctx, messageMemory*int64(size)); err != nil {
			return toStatus(err)
		}
		proto.Merge(whole, part)
		return nil
	})
}

const (
	// messageMemory is the memory for each byte of a request: its parts, their union, and the lists made of that.
	messageMemory = 8
	// entriesPerBatchItem covers an edge, or a source, a target and a node to avoid.
	entriesPerBatchItem = 3
	// spareEntries covers the labels of a walk.
	spareEntries = 200_000
)

// countEntries counts the names and numbers in the lists of a message.
func countEntries(message protoreflect.Message) (count int) {
	for field, value := range message.Range {
		switch {
		case field.IsList() && field.Message() == nil:
			count += value.List().Len()
		case field.IsList():
			for i := range value.List().Len() {
				count += max(entriesPerBatchItem, countEntries(value.List().Get(i).Message()))
			}
		case field.Message() != nil:
			count += countEntries(value.Message())
		}
	}
	return count
}

// A questionPart is a message of a long-lived stream. It says whether more parts follow.
type questionPart interface {
	proto.Message
	GetMore() bool
}

// answerEach passes each question of a long-lived stream to answer, until the client closes its side.
func answerEach[Request questionPart](ctx context.Context, service *adapter.Service, receive func() (Request, error), answer func(Request) error) error {
	return wire.ReceiveAll(func() (Request, error) {
		first, err := receive()
		if err != nil || !first.GetMore() {
			return first, err
		}
		return receiveRest(ctx, service, first, receive)
	}, answer)
}

// receiveRest counts as a running request while it waits for the later parts of a question, so
// that neither the number of unfinished questions nor their time is unbounded.
func receiveRest[Request questionPart](ctx context.Context, service *adapter.Service, first Request, receive func() (Request, error)) (Request, error) {
	ctx, done, err := service.Admit(ctx)
	if err != nil {
		return first, toStatus(err)
	}
	defer done()
	more := true
	next := func() (part Request, err error) {
		if !more {
			return part, io.EOF
		}
		part, err = receive()
		more = part.GetMore()
		if errors.Is(err, io.EOF) {
			err = status.Error(codes.InvalidArgument, "the stream ended inside a question")
		}
		return part, err
	}
	// Only returning from the call interrupts a Recv, so each has a goroutine.
	return receiveParts(ctx, service, first, func() (none Request, _ error) {
		var part Request
		received := make(chan error, 1)
		go func() {
			var err error
			part, err = next()
			received <- err
		}()
		select {
		case err := <-received:
			return part, err
		case <-ctx.Done():
			return none, toStatus(fmt.Errorf("the parts of a question did not arrive within the time limit (%s)%.0w", option.Name("Limits.Time"), ctx.Err()))
		}
	})
}
