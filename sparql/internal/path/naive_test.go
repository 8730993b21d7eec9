package path

import (
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/lcr-adapter/lcr-adapter/adapter"
)

// Expressions name the labels a, b and c. Graphs also have d, which stands for
// every label that is not named.
const (
	named  = "abc"
	labels = named + "d"
	nodes  = 18
)

// An expression is the syntax tree of a path. Its operator is one of | ^ * + ?
// and !, or else a label.
type expression struct {
	operator byte
	operands []expression
}

func randomExpression(random *rand.Rand, depth int) expression {
	label := func() expression { return expression{operator: named[random.IntN(len(named))]} }
	if depth == 0 {
		return label()
	}
	e := expression{operator: "||||^^**+?!l"[random.IntN(12)]}
	switch e.operator {
	case 'l':
		return label()
	case '!':
		for range random.IntN(4) {
			member := label()
			if random.IntN(3) == 0 {
				member = expression{'^', []expression{member}}
			}
			e.operands = append(e.operands, member)
		}
	case '|':
		for range 2 + random.IntN(2) {
			e.operands = append(e.operands, randomExpression(random, depth-1))
		}
	default:
		e.operands = []expression{randomExpression(random, depth-1)}
	}
	return e
}

// write adds the parentheses that the grammar needs, and now and then others.
func (e expression) write(random *rand.Rand) string {
	operand := func(i int, needParentheses string) string {
		text := e.operands[i].write(random)
		if strings.IndexByte(needParentheses, e.operands[i].operator) >= 0 || random.IntN(8) == 0 {
			return "( " + text + ")"
		}
		return text
	}
	var parts []string
	switch e.operator {
	case '|':
		for i := range e.operands {
			parts = append(parts, operand(i, ""))
		}
		return strings.Join(parts, " |")
	case '!':
		for _, member := range e.operands {
			if member.operator == '^' {
				parts = append(parts, "^"+string(member.operands[0].operator))
			} else {
				parts = append(parts, string(member.operator))
			}
		}
		if len(parts) == 1 && random.IntN(2) == 0 {
			return "!" + parts[0]
		}
		return "!(" + strings.Join(parts, "|") + ")"
	case '^':
		return "^" + operand(0, "|^")
	case '*', '+', '?':
		return operand(0, "|^*+?") + string(e.operator)
	}
	return string(e.operator)
}

type edge struct {
	from  int
	label byte
	to    int
}

// A relation has a row of bits for each node.
type relation [nodes]uint32

func (r relation) or(other relation) relation {
	for i := range r {
		r[i] |= other[i]
	}
	return r
}

func (r relation) inverse() (inverse relation) {
	for from := range nodes {
		for to := range nodes {
			inverse[to] |= r[from] >> to & 1 << from
		}
	}
	return inverse
}

func (r relation) reflexive() relation {
	for i := range r {
		r[i] |= 1 << i
	}
	return r
}

func (r relation) transitive() relation {
	for middle := range nodes {
		for from := range nodes {
			if r[from]>>middle&1 != 0 {
				r[from] |= r[middle]
			}
		}
	}
	return r
}

func steps(graph []edge, set adapter.LabelSet) (r relation) {
	for _, e := range graph {
		if slices.Contains(set.Labels, string(e.label)) != set.Except {
			r[e.from] |= 1 << e.to
		}
	}
	return r
}

// evaluate follows the definitions of SPARQL 1.1, operator by operator.
func (e expression) evaluate(graph []edge) (r relation) {
	for _, operand := range e.operands {
		r = r.or(operand.evaluate(graph))
	}
	switch e.operator {
	case '|':
		return r
	case '^':
		return r.inverse()
	case '?':
		return r.reflexive()
	case '+':
		return r.transitive()
	case '*':
		return r.transitive().reflexive()
	case '!':
		var forward, backward []string
		for _, member := range e.operands {
			if member.operator == '^' {
				backward = append(backward, string(member.operands[0].operator))
			} else {
				forward = append(forward, string(member.operator))
			}
		}
		return evaluatePath(graph, adapter.Path{
			Forward:  adapter.LabelSet{Labels: forward, Except: len(forward) > 0 || len(backward) == 0},
			Backward: adapter.LabelSet{Labels: backward, Except: len(backward) > 0},
			NonEmpty: true, MaxHops: 1,
		})
	}
	return steps(graph, adapter.LabelSet{Labels: []string{string(e.operator)}})
}

func evaluatePath(graph []edge, path adapter.Path) relation {
	r := steps(graph, path.Forward).or(steps(graph, path.Backward).inverse())
	if path.MaxHops != 1 {
		r = r.transitive()
	}
	if !path.NonEmpty {
		r = r.reflexive()
	}
	return r
}
