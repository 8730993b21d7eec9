package plugin

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"

	"google.golang.org/grpc"
	"google.golang.org/protobuf/proto"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/plugin/internal/lcrv1"
	"github.com/lcr-adapter/lcr-adapter/plugin/internal/wire"
)

func (s *server) Ask(stream grpc.BidiStreamingServer[lcrv1.AskRequest, lcrv1.AskResponse]) error {
	for {
		request, err := receiveQuestion(s.requestBytes(), stream.Recv)
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
		reply := reply{send: stream.Send, part: new(lcrv1.AskResponse)}
		if err := s.ask(stream.Context(), request, &reply); err != nil {
			reply.part = &lcrv1.AskResponse{Failure: toFailure(err)}
		}
		if err := stream.Send(reply.part); err != nil {
			return err
		}
	}
}

// A reply sends an answer in parts, all but the last.
type reply struct {
	send  func(*lcrv1.AskResponse) error
	part  *lcrv1.AskResponse
	bytes int
}

// reserve makes room in the current part.
func (r *reply) reserve(bytes int) error {
	if r.bytes += bytes; r.bytes <= wire.ChunkBytes || r.bytes == bytes {
		return nil
	}
	full := r.part
	full.More, r.part, r.bytes = true, new(lcrv1.AskResponse), bytes
	return r.send(full)
}

func (r *reply) addPair(source, target uint64, otherBytes int) error {
	err := r.reserve(2*binary.MaxVarintLen64 + otherBytes)
	r.part.Sources, r.part.Targets = append(r.part.Sources, source), append(r.part.Targets, target)
	return err
}

func (s *server) ask(ctx context.Context, request *lcrv1.AskRequest, out *reply) error {
	ctx, done, err := s.service.Admit(ctx)
	if err != nil {
		return err
	}
	defer done()
	walk, atLeast := wire.DecodeWalk(request.GetWalk()), wire.DecodeVersion(request.GetAtLeast())
	graph, err := s.service.ByNumber(ctx, walk, atLeast, request.GetPatience().AsDuration())
	if err != nil {
		return err
	}
	sources, targets := request.GetSources(), request.GetTargets()
	switch request.GetQuestion() {
	case lcrv1.Question_QUESTION_PAIRS:
		err = askPairs(ctx, graph, sources, targets, out)
	case lcrv1.Question_QUESTION_SET:
		err = askSet(ctx, graph, sources, out)
	case lcrv1.Question_QUESTION_COUNT:
		var count int
		count, err = graph.Count(ctx, sources)
		out.part.Count = uint64(count)
	case lcrv1.Question_QUESTION_BETWEEN:
		err = askBetween(ctx, graph, sources, targets, out)
	case lcrv1.Question_QUESTION_WITNESS:
		err = askWitness(ctx, graph, sources, targets, out)
	default:
		err = errNoQuestion
	}
	out.part.Position = graph.Version().Position
	return err
}

func askPairs(ctx context.Context, graph *adapter.Numbered, sources, targets []uint64, out *reply) error {
	answers, err := graph.Reachable(ctx, sources, targets)
	for chunk := range slices.Chunk(answers, wire.ChunkBytes) {
		if err := out.reserve(len(chunk)); err != nil {
			return err
		}
		out.part.Reachable = chunk
	}
	return err
}

func askSet(ctx context.Context, graph *adapter.Numbered, sources []uint64, out *reply) error {
	var set wire.Set
	err := graph.Reach(ctx, sources, func(nodes []uint64) error {
		set.Add(nodes)
		return nil
	})
	if err != nil {
		return err
	}
	return set.Encode(func(bitmap *lcrv1.Bitmap) error {
		err := out.reserve(proto.Size(bitmap))
		out.part.Bitmaps = append(out.part.Bitmaps, bitmap)
		return err
	})
}

func askBetween(ctx context.Context, graph *adapter.Numbered, sources, targets []uint64, out *reply) error {
	return graph.Between(ctx, sources, targets, func(pairs [][2]uint64) error {
		for _, pair := range pairs {
			if err := out.addPair(pair[0], pair[1], 0); err != nil {
				return err
			}
		}
		return nil
	})
}

func askWitness(ctx context.Context, graph *adapter.Numbered, sources, targets []uint64, out *reply) error {
	if len(sources) != 1 || len(targets) != 1 {
		return fmt.Errorf("%w request: a witness takes one source and one target, not %d and %d", adapter.ErrInvalid, len(sources), len(targets))
	}
	found, err := graph.Witness(ctx, sources[0], targets[0], func(from uint64, label string, to uint64) error {
		err := out.addPair(from, to, wire.NameSize(label))
		out.part.Labels = append(out.part.Labels, label)
		return err
	})
	out.part.Reachable = []bool{found}
	return err
}
