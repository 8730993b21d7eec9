package wire

import (
	"encoding/binary"
	"errors"
	"io"
	"iter"

	"github.com/lcr-adapter/lcr-adapter/adapter"
)

const (
	// ChunkBytes leaves room for a message's other fields within the 4 MiB that
	// every gRPC implementation accepts by default.
	ChunkBytes = 1 << 20
	// fieldOverhead covers a field's tag and length.
	fieldOverhead = 6
)

// Chunks splits items into chunks of at most ChunkBytes. An item that is larger than
// that gets a chunk of its own.
func Chunks[T any](items []T, size func(T) int) iter.Seq[[]T] {
	return func(yield func([]T) bool) {
		start, bytes := 0, 0
		for i, item := range items {
			itemBytes := size(item)
			if i > start && bytes+itemBytes > ChunkBytes {
				if !yield(items[start:i]) {
					return
				}
				start, bytes = i, 0
			}
			bytes += itemBytes
		}
		if start < len(items) {
			yield(items[start:])
		}
	}
}

// ReceiveAll passes each message of a stream to handle, until the stream ends or either fails.
func ReceiveAll[Message any](receive func() (Message, error), handle func(Message) error) error {
	for {
		message, err := receive()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err == nil {
			err = handle(message)
		}
		if err != nil {
			return err
		}
	}
}

// NameSize is an upper bound on the bytes that a name takes in a message.
func NameSize(name string) int { return len(name) + fieldOverhead }

// PairSize is an upper bound on the bytes that a pair takes in a message.
func PairSize(pair adapter.Pair) int { return NameSize(pair.From) + NameSize(pair.To) }

// VisitSize is an upper bound on the bytes that a node of a tree takes in a message.
func VisitSize(visit adapter.Visit) int {
	return NameSize(visit.Node) + NameSize(visit.Previous) + NameSize(visit.Label) + binary.MaxVarintLen64
}

// PathSize is an upper bound on the bytes that a path takes, in however many messages.
func PathSize(path adapter.ShortestPath) int {
	bytes := pathHeadSize(path)
	for _, edge := range path.Edges {
		bytes += EdgeSize(edge)
	}
	return bytes
}

func pathHeadSize(path adapter.ShortestPath) int {
	return NameSize(path.From) + NameSize(path.To) + binary.MaxVarintLen64
}

// EdgeSize is an upper bound on the bytes that an edge takes in a message.
func EdgeSize(edge adapter.Edge) int {
	return NameSize(edge.From) + NameSize(edge.Label) + NameSize(edge.To) + fieldOverhead
}
