package wire

import (
	"math"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/plugin/internal/lcrv1"
)

// Bound reads a limit or a hop bound. One too large for an int cannot be reached,
// so the largest int means the same.
func Bound(value uint64) int { return int(min(value, math.MaxInt)) }

// DecodeQuery accepts nil, which is a query without a path.
func DecodeQuery(message *lcrv1.Query) adapter.Query {
	query := adapter.Query{Path: message.GetPath(), Avoid: message.GetAvoid(), AtLeast: message.GetAtLeast()}
	if message != nil && message.MaxHops != nil {
		query.MaxHops = new(Bound(message.GetMaxHops()))
	}
	if patience := message.GetPatience(); patience != nil {
		query.Patience = new(patience.AsDuration())
	}
	return query
}

// DecodeWalk accepts nil, which is the empty path.
func DecodeWalk(message *lcrv1.Walk) adapter.Walk {
	labels := func(set *lcrv1.Labels) adapter.LabelSet {
		return adapter.LabelSet{Labels: set.GetNames(), Except: set.GetExcept()}
	}
	walk := adapter.Walk{
		Forward: labels(message.GetForward()), Backward: labels(message.GetBackward()),
		NonEmpty: message.GetNonEmpty(), Avoid: message.GetAvoid(),
	}
	if message != nil && message.MaxHops != nil {
		walk.MaxHops = new(Bound(message.GetMaxHops()))
	}
	return walk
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
	message := &lcrv1.Warnings{MoreUnknownNodes: warnings.MoreUnknownNodes, UnknownLabels: warnings.UnknownLabels}
	// Very long names must not push an answer over the size of a message.
	bytes := 0
	for _, name := range warnings.UnknownNodes {
		if bytes += NameSize(name); bytes > ChunkBytes {
			message.MoreUnknownNodes = true
			break
		}
		message.UnknownNodes = append(message.UnknownNodes, name)
	}
	return message
}

// EncodeReceipt leaves the warnings to EncodeWarnings.
func EncodeReceipt(receipt adapter.Receipt) *lcrv1.Receipt {
	return &lcrv1.Receipt{Version: receipt.Version, Tier: receipt.Tier}
}

// An Answer is a message that ends a question.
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
