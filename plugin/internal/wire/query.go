package wire

import (
	"cmp"

	"google.golang.org/protobuf/types/known/durationpb"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/plugin/internal/lcrv1"
)

// This file converts queries and walks, so it is the only one that a new query option changes.

// EncodeQuery is the inverse of DecodeQuery. It fails on values that protobuf cannot carry.
func EncodeQuery(query adapter.Query) (*lcrv1.Query, error) {
	err := CheckText(query.Avoid, []string{query.Path, query.AtLeast})
	message := &lcrv1.Query{Path: query.Path, Avoid: query.Avoid, AtLeast: query.AtLeast}
	if query.MaxHops != nil {
		message.MaxHops = new(uint64(*query.MaxHops))
		err = cmp.Or(err, CheckBound("hop bound", *query.MaxHops))
	}
	if query.Patience != nil {
		message.Patience = durationpb.New(*query.Patience)
	}
	return message, err
}

// SplitQuery moves a query's lists, which may be too long for one message, into parts of their own.
func SplitQuery(message *lcrv1.Query) (parts []*lcrv1.Query) {
	for chunk := range Chunks(message.Avoid, NameSize) {
		parts = append(parts, &lcrv1.Query{Avoid: chunk})
	}
	message.Avoid = nil
	return parts
}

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

// DecodeWalk accepts nil, which is the empty path. It fails if the expression is malformed.
func DecodeWalk(message *lcrv1.Walk) (walk adapter.Walk, err error) {
	walk = adapter.Walk{
		Forward: decodeLabels(message.GetForward()), Backward: decodeLabels(message.GetBackward()),
		NonEmpty: message.GetNonEmpty(), Avoid: message.GetAvoid(),
	}
	if message != nil && message.MaxHops != nil {
		walk.MaxHops = new(Bound(message.GetMaxHops()))
	}
	if terms := message.GetExpression(); len(terms) > 0 {
		walk.Expr, err = decodeExpression(terms)
	}
	return walk, err
}

func decodeLabels(message *lcrv1.Labels) adapter.LabelSet {
	return adapter.LabelSet{Labels: message.GetNames(), Except: message.GetExcept()}
}
