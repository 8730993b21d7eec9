package wire

import (
	"errors"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/core"
	"github.com/lcr-adapter/lcr-adapter/plugin/internal/lcrv1"
)

func TestTermsInPrefixOrderMakeAnExpression(t *testing.T) {
	names := func(names ...string) *lcrv1.Labels { return &lcrv1.Labels{Names: names} }
	walk, err := DecodeWalk(&lcrv1.Walk{Expression: []*lcrv1.Term{
		{Operator: lcrv1.Operator_OPERATOR_SEQUENCE, Parts: 2},
		{Operator: lcrv1.Operator_OPERATOR_REPEAT, Min: 2},
		{Operator: lcrv1.Operator_OPERATOR_HOP, Forward: &lcrv1.Labels{Names: []string{"a"}, Except: true}},
		{Operator: lcrv1.Operator_OPERATOR_MORE_NAMES, Forward: names("b")},
		{Operator: lcrv1.Operator_OPERATOR_MORE_NAMES, Backward: names("c")},
		{Operator: lcrv1.Operator_OPERATOR_ALTERNATIVE, Parts: 1},
		{Operator: lcrv1.Operator_OPERATOR_REPEAT, Max: new(uint64(0))},
		{Operator: lcrv1.Operator_OPERATOR_TEST, ClassLabel: "type", Classes: names("C")},
		{Operator: lcrv1.Operator_OPERATOR_MORE_NAMES, Classes: names("D")},
	}})
	hop := &adapter.Expr{Forward: adapter.LabelSet{Labels: []string{"a", "b"}, Except: true}, Backward: adapter.LabelSet{Labels: []string{"c"}}}
	test := &adapter.Expr{Op: core.Stay, Test: adapter.NodeTest{Label: "type", Classes: []string{"C", "D"}}}
	want := &adapter.Expr{Op: core.Sequence, Parts: []*adapter.Expr{
		{Op: core.Repeat, Min: 2, Max: -1, Parts: []*adapter.Expr{hop}},
		{Op: core.Alternative, Parts: []*adapter.Expr{{Op: core.Repeat, Parts: []*adapter.Expr{test}}}},
	}}
	if err != nil || !reflect.DeepEqual(walk.Expr, want) {
		t.Errorf("got %+v, %v", walk.Expr, err)
	}
}

func TestABadExpressionIsRefused(t *testing.T) {
	hop, repeat := &lcrv1.Term{Operator: lcrv1.Operator_OPERATOR_HOP}, &lcrv1.Term{Operator: lcrv1.Operator_OPERATOR_REPEAT}
	sequence := func(parts uint32) *lcrv1.Term {
		return &lcrv1.Term{Operator: lcrv1.Operator_OPERATOR_SEQUENCE, Parts: parts}
	}
	type terms = []*lcrv1.Term
	for text, bad := range map[string]terms{
		"ends after term 1 of 2":     {hop, hop},
		"a part is missing":          {sequence(1<<32 - 1), hop},
		"OPERATOR_UNSPECIFIED":       {{}},
		"cannot have the operator 9": {{Operator: 9}},
		"term 2 cannot have":         {sequence(1), {Operator: lcrv1.Operator_OPERATOR_MORE_NAMES}},
		"repeats from 2 to 1":        {{Operator: lcrv1.Operator_OPERATOR_REPEAT, Min: 2, Max: new(uint64(1))}, hop},
		"nested more than":           append(slices.Repeat(terms{repeat}, maxExpressionDepth+1), hop),
		"100001 terms":               append(terms{sequence(maxExpressionTerms)}, slices.Repeat(terms{hop}, maxExpressionTerms)...),
	} {
		if _, err := DecodeWalk(&lcrv1.Walk{Expression: bad}); !errors.Is(err, adapter.ErrInvalid) || !strings.Contains(err.Error(), text) {
			t.Errorf("got %v, want %q", err, text)
		}
	}
}
