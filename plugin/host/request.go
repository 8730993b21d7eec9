package host

import (
	"unicode/utf8"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/types/known/durationpb"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/plugin/internal/lcrv1"
	"github.com/lcr-adapter/lcr-adapter/plugin/internal/wire"
)

// encodeQuery refuses what protobuf cannot carry, in the query and in the lists of
// nodes that go with it. Left to gRPC, that would be an internal error.
func encodeQuery(query adapter.Query, nodes ...[]string) (*lcrv1.Query, error) {
	if err := checkText(append(nodes, query.Avoid, []string{query.Path, query.AtLeast})...); err != nil {
		return nil, err
	}
	encoded := &lcrv1.Query{Path: query.Path, Avoid: query.Avoid, AtLeast: query.AtLeast}
	if query.Patience != nil {
		encoded.Patience = durationpb.New(*query.Patience)
	}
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

// encodeBatch cuts a batch of any size into as many messages as it needs.
func encodeBatch(query adapter.Query, pairs []adapter.Pair) ([]*lcrv1.ReachableRequest, error) {
	encoded, err := encodeQuery(query)
	if err != nil {
		return nil, err
	}
	var parts []*lcrv1.ReachableRequest
	for chunk := range wire.Chunks(pairs, wire.PairSize) {
		packed := wire.PackPairs(chunk)
		if packed == nil {
			listed := wire.EncodePairs(chunk)
			return nil, checkText(listed.Sources, listed.Targets)
		}
		parts = append(parts, &lcrv1.ReachableRequest{Packed: []*lcrv1.PackedPairs{packed}})
	}
	if len(parts) == 0 {
		// An empty batch still has its path checked.
		parts = append(parts, new(lcrv1.ReachableRequest))
	}
	parts[0].Query = encoded
	return parts, nil
}

func decodeBatch(response *lcrv1.ReachableResponse, pairs int, err error) ([]bool, adapter.Receipt, error) {
	if err == nil && len(response.GetReachable()) != pairs {
		err = errIncomplete
	}
	if err != nil {
		return nil, adapter.Receipt{}, err
	}
	return response.GetReachable(), wire.DecodeReceipt(response), nil
}
