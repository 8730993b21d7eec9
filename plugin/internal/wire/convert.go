package wire

import (
	"math"
	"unicode/utf8"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/plugin/internal/lcrv1"
)

// Bound decodes a limit or a hop bound. A value too large for an int can never be
// reached, so it becomes the largest int.
func Bound(value uint64) int { return int(min(value, math.MaxInt)) }

// CheckBound fails on a negative bound, which a message cannot hold.
func CheckBound(name string, value int) error {
	if value < 0 {
		return status.Errorf(codes.InvalidArgument, "invalid %s: %d is negative", name, value)
	}
	return nil
}

// CheckText fails on text that is not UTF-8, which gRPC would report as an internal error.
func CheckText(lists ...[]string) error {
	for _, list := range lists {
		for _, text := range list {
			if !utf8.ValidString(text) {
				return status.Errorf(codes.InvalidArgument, "invalid text: %.200q is not UTF-8", text)
			}
		}
	}
	return nil
}

// DecodeVersion accepts nil, which is no version.
func DecodeVersion(message *lcrv1.Version) adapter.Version {
	return adapter.Version{Source: message.GetSource(), Epoch: message.GetEpoch(), Position: message.GetPosition()}
}

// DecodeSet accepts nil, which is the set from no node.
func DecodeSet(message *lcrv1.Set) adapter.Set {
	return adapter.Set{Nodes: message.GetNodes(), Backward: message.GetBackward()}
}

// EncodeEdges is the inverse of DecodeEdges.
func EncodeEdges(edges []adapter.Edge) []*lcrv1.Edge {
	messages := make([]*lcrv1.Edge, len(edges))
	for i, edge := range edges {
		messages[i] = &lcrv1.Edge{Source: edge.From, Label: edge.Label, Target: edge.To}
	}
	return messages
}

// DecodeEdges is the inverse of EncodeEdges.
func DecodeEdges(messages []*lcrv1.Edge) []adapter.Edge {
	edges := make([]adapter.Edge, len(messages))
	for i, message := range messages {
		edges[i] = adapter.Edge{From: message.GetSource(), Label: message.GetLabel(), To: message.GetTarget()}
	}
	return edges
}

// EncodeWarnings returns nil when there are none.
func EncodeWarnings(warnings adapter.Warnings) *lcrv1.Warnings {
	if len(warnings.UnknownNodes) == 0 && len(warnings.UnknownLabels) == 0 {
		return nil
	}
	nodes := firstThatFit(warnings.UnknownNodes)
	return &lcrv1.Warnings{
		UnknownNodes: nodes, MoreUnknownNodes: warnings.MoreUnknownNodes || len(nodes) < len(warnings.UnknownNodes),
		UnknownLabels: firstThatFit(warnings.UnknownLabels),
	}
}

// firstThatFit keeps many or very long names from pushing an answer over the size of a message.
func firstThatFit(names []string) []string {
	bytes := 0
	for i, name := range names {
		bytes += NameSize(name)
		if bytes > ChunkBytes {
			return names[:i]
		}
	}
	return names
}

// EncodeReceipt omits the warnings, which have a message of their own.
func EncodeReceipt(receipt adapter.Receipt) *lcrv1.Receipt {
	return &lcrv1.Receipt{Version: receipt.Version, Tier: receipt.Tier}
}

// An Answer is a response that has a receipt and warnings.
type Answer interface {
	GetReceipt() *lcrv1.Receipt
	GetWarnings() *lcrv1.Warnings
}

// DecodeReceipt accepts a nil message.
func DecodeReceipt(message Answer) adapter.Receipt {
	receipt, warnings := message.GetReceipt(), message.GetWarnings()
	return adapter.Receipt{Version: receipt.GetVersion(), Tier: receipt.GetTier(), Warnings: adapter.Warnings{
		UnknownNodes:     warnings.GetUnknownNodes(),
		MoreUnknownNodes: warnings.GetMoreUnknownNodes(),
		UnknownLabels:    warnings.GetUnknownLabels(),
	}}
}

// EncodeSummary is the inverse of DecodeSummary.
func EncodeSummary(summary adapter.Summary) *lcrv1.Summary {
	return &lcrv1.Summary{
		Count: uint64(summary.Count), Truncated: summary.Truncated,
		Warnings: EncodeWarnings(summary.Warnings), Receipt: EncodeReceipt(summary.Receipt),
	}
}

// DecodeSummary is the inverse of EncodeSummary.
func DecodeSummary(message *lcrv1.Summary) adapter.Summary {
	return adapter.Summary{Count: Bound(message.GetCount()), Truncated: message.GetTruncated(), Receipt: DecodeReceipt(message)}
}
