package path_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/lcr-adapter/lcr-adapter/adapter"
)

// Expressions name the labels a, b and c. Graphs also have d, which stands for
// every label that is not named. Of the classes, no node is in Z.
const (
	named   = "abc"
	labels  = named + "d"
	classes = "XYZ"
	nodes   = 18
)

// An expression is the syntax tree of a path. Its operator is one of | / ^ ! and %, { for any
// repetition, [ for a node test and ] for a negated one, or else a label or a class.
type expression struct {
	operator    byte
	operands    []expression
	least, most int
}

// With the first of these sets of operators, no path has a sequence, a node test or a count above one.
const sparqlSteps, everyOperator = "||||^^***?1!%l", "|||///^^^**?{{{!%[]l"

func randomExpression(random *rand.Rand, operators string, depth int) expression {
	pick := func(names string) expression { return expression{operator: names[random.IntN(len(names))]} }
	if depth == 0 {
		return pick(named)
	}
	e := pick(operators)
	switch e.operator {
	case 'l':
		return pick(named)
	case '%':
	case '!':
		for range random.IntN(4) {
			member := pick(named)
			if random.IntN(3) == 0 {
				member = expression{operator: '^', operands: []expression{member}}
			}
			e.operands = append(e.operands, member)
		}
	case '[', ']':
		for range 1 + random.IntN(2) {
			e.operands = append(e.operands, pick(classes))
		}
	case '|', '/':
		for range 2 + random.IntN(2) {
			e.operands = append(e.operands, randomExpression(random, operators, depth-1))
		}
	default:
		e.operands = []expression{randomExpression(random, operators, depth-1)}
		least := random.IntN(3)
		times := map[byte][2]int{'*': {least % 2, -1}, '?': {0, 1}, '1': {1, 1}, '{': {least, []int{-1, least, least + 1, least + 2}[random.IntN(4)]}}
		if own, repeats := times[e.operator]; repeats {
			e.operator, e.least, e.most = '{', own[0], own[1]
		}
	}
	return e
}

// write spaces the tokens at random.
func (e expression) write(random *rand.Rand, name func(letter byte) string) string {
	var text strings.Builder
	for _, token := range append(e.tokens(random, name), "") {
		text.WriteString([]string{"", "", "", "", " ", "\t", "\r\n", "\u00a0"}[random.IntN(8)] + token)
	}
	return text.String()
}

// tokens adds the parentheses that the grammar needs, and now and then others.
func (e expression) tokens(random *rand.Rand, name func(letter byte) string) []string {
	operands := func(separator, needParentheses string, mayGroup bool) (all []string) {
		for _, operand := range e.operands {
			own := operand.tokens(random, name)
			if mayGroup && (strings.IndexByte(needParentheses, operand.operator) >= 0 || random.IntN(8) == 0) {
				own = between("(", own, ")")
			}
			all = append(append(all, own...), separator)
		}
		return all[:max(0, len(all)-1)]
	}
	set := func() []string {
		var members []string
		for _, member := range e.operands {
			if member.operator == '^' {
				members, member = append(members, "^"), member.operands[0]
			}
			members = append(members, name(member.operator), "|")
		}
		members = members[:max(0, len(members)-1)]
		if len(e.operands) != 1 || random.IntN(2) == 0 {
			members = between("(", members, ")")
		}
		return between("!", members, "")
	}
	switch e.operator {
	case '|':
		return operands("|", "", true)
	case '/':
		return operands("/", "|", true)
	case '%':
		return []string{"%"}
	case '!':
		return set()
	case '[':
		return between("[", operands("|", "", false), "]")
	case ']':
		return between("[", set(), "]")
	case '^':
		return between("^", operands("", "|/^", true), "")
	case '{':
		return append(operands("", "|/^{", true), e.times(random)...)
	}
	return []string{name(e.operator)}
}

func between(open string, tokens []string, end string) []string {
	return slices.Concat([]string{open}, tokens, []string{end})
}

func (e expression) times(random *rand.Rand) []string {
	sign := map[[2]int]string{{0, -1}: "*", {1, -1}: "+", {0, 1}: "?"}[[2]int{e.least, e.most}]
	switch least, most, short := fmt.Sprint(e.least), fmt.Sprint(e.most), random.IntN(3) > 0; {
	case short && sign != "":
		return []string{sign}
	case e.most < 0:
		return []string{"{", least, ",", "}"}
	case short && e.least == e.most:
		return []string{"{", least, "}"}
	case short && e.least == 0:
		return []string{"{", ",", most, "}"}
	default:
		return []string{"{", least, ",", "0" + most, "}"}
	}
}

func randomGraph(random *rand.Rand, edges int) (graph []edge) {
	for range edges {
		graph = append(graph, edge{random.IntN(nodes), labels[random.IntN(len(labels))], random.IntN(nodes)})
	}
	return graph
}

// isIn puts every second node in X, and every third in Y.
func isIn(node int, class byte) bool { return class != 'Z' && node%int(class-'X'+2) == 0 }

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

func (r relation) then(next relation) (joined relation) {
	for from := range nodes {
		for middle := range nodes {
			joined[from] |= next[middle] * (r[from] >> middle & 1)
		}
	}
	return joined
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
	all := relation{}.reflexive()
	for _, operand := range e.operands {
		own := operand.evaluate(graph)
		r, all = r.or(own), all.then(own)
	}
	switch e.operator {
	case '/':
		return all
	case '[', ']':
		for node := range nodes {
			if slices.ContainsFunc(e.operands, func(class expression) bool { return isIn(node, class.operator) }) == (e.operator == '[') {
				r[node] = 1 << node
			}
		}
		return r
	case '|':
		return r
	case '^':
		return r.inverse()
	case '{':
		repeated := relation{}.reflexive()
		for range e.least {
			repeated = repeated.then(r)
		}
		for range e.most - e.least {
			repeated = repeated.then(r.reflexive())
		}
		if e.most < 0 {
			return repeated.then(r.transitive().reflexive())
		}
		return repeated
	case '!', '%':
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
