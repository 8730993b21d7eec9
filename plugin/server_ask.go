package plugin

import (
	"context"
	"encoding/binary"
	"fmt"
	"slices"

	"google.golang.org/grpc"
	"google.golang.org/protobuf/proto"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/plugin/internal/lcrv1"
	"github.com/lcr-adapter/lcr-adapter/plugin/internal/wire"
)

func (s *server) Ask(stream grpc.BidiStreamingServer[lcrv1.AskRequest, lcrv1.AskResponse]) error {
	return answerEach(stream.Context(), s.service, stream.Recv, func(request *lcrv1.AskRequest) error {
		out := answerWriter{send: stream.Send, part: new(lcrv1.AskResponse)}
		if err := s.ask(stream.Context(), request, &out); err != nil {
			return stream.Send(&lcrv1.AskResponse{Failure: toFailure(err)})
		}
		return stream.Send(out.part)
	})
}

// An answerWriter sends each part of an answer when it is full. Its user sends the last part.
type answerWriter struct {
	send  func(*lcrv1.AskResponse) error
	part  *lcrv1.AskResponse
	bytes int
}

// reserve counts bytes against the current part, or starts a new part if they do not fit.
func (w *answerWriter) reserve(bytes int) error {
	w.bytes += bytes
	if w.bytes <= wire.ChunkBytes || w.bytes == bytes {
		return nil
	}
	full := w.part
	full.More, w.part, w.bytes = true, new(lcrv1.AskResponse), bytes
	return w.send(full)
}

func (w *answerWriter) addPair(source, target uint64, otherBytes int) error {
	err := w.reserve(2*binary.MaxVarintLen64 + otherBytes)
	w.part.Sources, w.part.Targets = append(w.part.Sources, source), append(w.part.Targets, target)
	return err
}

func (s *server) ask(ctx context.Context, request *lcrv1.AskRequest, out *answerWriter) error {
	ctx, done, err := s.service.Admit(ctx)
	if err != nil {
		return err
	}
	defer done()
	walk, err := wire.DecodeWalk(request.GetWalk())
	if err != nil {
		return err
	}
	graph, err := s.service.ByNumber(ctx, walk, wire.DecodeVersion(request.GetAtLeast()), request.GetPatience().AsDuration())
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
	out.part.Position, out.part.UsedExpression = graph.Version().Position, walk.Expr != nil
	return err
}

func askPairs(ctx context.Context, graph *adapter.Numbered, sources, targets []uint64, out *answerWriter) error {
	answers, err := graph.Reachable(ctx, sources, targets)
	for chunk := range slices.Chunk(answers, wire.ChunkBytes) {
		if err := out.reserve(len(chunk)); err != nil {
			return err
		}
		out.part.Reachable = chunk
	}
	return err
}

func askSet(ctx context.Context, graph *adapter.Numbered, sources []uint64, out *answerWriter) error {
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

func askBetween(ctx context.Context, graph *adapter.Numbered, sources, targets []uint64, out *answerWriter) error {
	return graph.Between(ctx, sources, targets, func(pairs [][2]uint64) error {
		for _, pair := range pairs {
			if err := out.addPair(pair[0], pair[1], 0); err != nil {
				return err
			}
		}
		return nil
	})
}

func askWitness(ctx context.Context, graph *adapter.Numbered, sources, targets []uint64, out *answerWriter) error {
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
