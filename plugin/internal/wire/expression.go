package wire

import (
	"fmt"

	"google.golang.org/protobuf/proto"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/core"
	"github.com/lcr-adapter/lcr-adapter/plugin/internal/lcrv1"
)

const (
	// maxExpressionDepth is the core's limit. Checking it here bounds every recursion on the way there.
	maxExpressionDepth = 5000
	// maxExpressionTerms bounds memory: a term takes four bytes in a message, and hundreds once decoded.
	maxExpressionTerms = 100_000
)

// decodeExpression takes the terms of exactly one expression, in prefix order.
func decodeExpression(terms []*lcrv1.Term) (*adapter.Expr, error) {
	if len(terms) > maxExpressionTerms {
		return nil, invalidExpression("too large: it has %d terms, and the limit is %d", len(terms), maxExpressionTerms)
	}
	r := termReader{terms: terms}
	expr, err := r.expression(0)
	if err == nil && r.read < len(terms) {
		return nil, invalidExpression("it ends after term %d of %d", r.read, len(terms))
	}
	return expr, err
}

func invalidExpression(format string, arguments ...any) error {
	return fmt.Errorf("%w expression: %s", adapter.ErrInvalid, fmt.Sprintf(format, arguments...))
}

type termReader struct {
	terms []*lcrv1.Term
	read  int
}

func (r *termReader) expression(depth int) (*adapter.Expr, error) {
	if depth > maxExpressionDepth {
		return nil, invalidExpression("too large: it is nested more than %d deep", maxExpressionDepth)
	}
	if r.read == len(r.terms) {
		return nil, invalidExpression("a part is missing after its last term")
	}
	term := r.terms[r.read]
	r.read++
	expr, parts := new(adapter.Expr), term.GetParts()
	switch term.GetOperator() {
	case lcrv1.Operator_OPERATOR_HOP:
		r.addMoreNames(term)
		return &adapter.Expr{Op: core.Hop, Forward: decodeLabels(term.GetForward()), Backward: decodeLabels(term.GetBackward())}, nil
	case lcrv1.Operator_OPERATOR_TEST:
		r.addMoreNames(term)
		classes := term.GetClasses()
		return &adapter.Expr{Op: core.Stay, Test: adapter.NodeTest{Label: term.GetClassLabel(), Classes: classes.GetNames(), Except: classes.GetExcept()}}, nil
	case lcrv1.Operator_OPERATOR_SEQUENCE:
		expr.Op = core.Sequence
	case lcrv1.Operator_OPERATOR_ALTERNATIVE:
		expr.Op = core.Alternative
	case lcrv1.Operator_OPERATOR_REPEAT:
		expr.Op, expr.Min, expr.Max, parts = core.Repeat, Bound(term.GetMin()), -1, 1
		if term.Max != nil {
			if term.GetMax() < term.GetMin() {
				return nil, invalidExpression("term %d repeats from %d to %d times", r.read, term.GetMin(), term.GetMax())
			}
			expr.Max = Bound(term.GetMax())
		}
	default:
		return nil, invalidExpression("term %d cannot have the operator %v", r.read, term.GetOperator())
	}
	for range parts {
		part, err := r.expression(depth + 1)
		if err != nil {
			return nil, err
		}
		expr.Parts = append(expr.Parts, part)
	}
	return expr, nil
}

// addMoreNames joins to a term's lists those of the terms that continue it.
func (r *termReader) addMoreNames(term *lcrv1.Term) {
	for ; r.read < len(r.terms) && r.terms[r.read].GetOperator() == lcrv1.Operator_OPERATOR_MORE_NAMES; r.read++ {
		more := r.terms[r.read]
		proto.Merge(term, &lcrv1.Term{Forward: more.GetForward(), Backward: more.GetBackward(), Classes: more.GetClasses()})
	}
}
