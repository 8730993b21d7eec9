package host

import (
	"unicode/utf8"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/plugin/internal/lcrv1"
	"github.com/lcr-adapter/lcr-adapter/plugin/internal/wire"
)

// encodeQuery refuses what protobuf cannot carry, in the query and in the lists of
// nodes that go with it. Left to gRPC, that would be an internal error.
func encodeQuery(query adapter.Query, nodes ...[]string) (*lcrv1.Query, error) {
	if err := checkText(append(nodes, query.Avoid, []string{query.Path})...); err != nil {
		return nil, err
	}
	encoded := &lcrv1.Query{Path: query.Path, Avoid: query.Avoid}
	if query.MaxHops != nil {
		bound, err := encodeBound("hop bound", *query.MaxHops)
		if err != nil {
			return nil, err
		}
		encoded.MaxHops = &bound
	}
	return encoded, nil
}

func encodeBound(name string, value int) (uint64, error) {
	if value < 0 {
		return 0, status.Errorf(codes.InvalidArgument, "invalid %s: %d is negative", name, value)
	}
	return uint64(value), nil
}

func checkText(lists ...[]string) error {
	for _, list := range lists {
		for _, text := range list {
			if !utf8.ValidString(text) {
				return status.Errorf(codes.InvalidArgument, "invalid text: %.200q is not UTF-8", text)
			}
		}
	}
	return nil
}

// askInChunks asks for a batch of any size in as many messages as it needs.
func askInChunks(query adapter.Query, pairs []adapter.Pair, ask func(*lcrv1.ReachableRequest) (*lcrv1.ReachableResponse, error)) ([]bool, adapter.Warnings, error) {
	encoded, err := encodeQuery(query)
	if err != nil {
		return nil, adapter.Warnings{}, err
	}
	answers := make([]bool, 0, len(pairs))
	var warnings adapter.Warnings
	askChunk := func(chunk []adapter.Pair) error {
		message := wire.EncodePairs(chunk)
		if err := checkText(message.Sources, message.Targets); err != nil {
			return err
		}
		response, err := ask(&lcrv1.ReachableRequest{Query: encoded, Pairs: message})
		if err != nil {
			return err
		}
		if len(response.GetReachable()) != len(chunk) {
			return errIncomplete
		}
		answers = append(answers, response.GetReachable()...)
		warnings.Merge(wire.DecodeWarnings(response.GetWarnings()))
		return nil
	}
	if len(pairs) == 0 {
		// An empty batch still has its path checked.
		err = askChunk(nil)
	}
	for chunk := range wire.Chunks(pairs, wire.PairSize) {
		if err = askChunk(chunk); err != nil {
			break
		}
	}
	if err != nil {
		return nil, adapter.Warnings{}, err
	}
	return answers, warnings, nil
}
