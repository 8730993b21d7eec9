package sparql

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

// A solution maps variables, with their '?', to terms.
type solution map[string]string

// A setting is what a pattern is evaluated in.
type setting struct {
	active graph
	named  map[string]graph
	// substituted has what EXISTS has put in the place of variables. Every solution includes it.
	substituted solution
}

// A pattern's text is the inside of a group.
type pattern struct {
	text      string
	visible   []string
	solutions func(setting) []solution
}

var variables = []string{"?a", "?b", "?c", "?d"}

func (d *drawer) variable() string { return variables[min(d.IntN(4), d.IntN(5))] }

// tooMany ends a naive evaluation that would take too long.
type tooMany struct{}

func merge(a, b solution) (solution, bool) {
	for name, term := range a {
		if other, bound := b[name]; bound && other != term {
			return nil, false
		}
	}
	both := solution{}
	maps.Copy(both, a)
	maps.Copy(both, b)
	return both, true
}

func joinAll(left []solution, right ...solution) (joined []solution) {
	if len(left)*len(right) > 5000 {
		panic(tooMany{})
	}
	for _, a := range left {
		for _, b := range right {
			if both, fit := merge(a, b); fit {
				joined = append(joined, both)
			}
		}
	}
	return joined
}

func names(lists ...[]string) []string {
	all := slices.DeleteFunc(slices.Concat(lists...), func(name string) bool { return name[0] != '?' })
	return slices.Compact(sorted(all))
}

// bindAll binds those of the nodes that are variables.
func (s setting) bindAll(nodes []string, terms ...string) []solution {
	found := []solution{s.substituted}
	for i, node := range nodes {
		if node[0] == '?' && terms[i] != "" {
			found = joinAll(found, solution{node: terms[i]})
		} else if terms[i] != "" && node != terms[i] {
			return nil
		}
	}
	return found
}

func triple(subject string, p path, object string) pattern {
	ends := []string{subject, object}
	return pattern{subject + " " + p.text + " " + object + " .", names(ends), func(s setting) (found []solution) {
		fixed := func(end string) string {
			if end[0] == '?' {
				return s.substituted[end]
			}
			return end
		}
		for _, pair := range p.pairs(s.active, fixed(subject), fixed(object)) {
			found = append(found, s.bindAll(ends, pair[:]...)...)
		}
		return found
	}}
}

func (d *drawer) end() string {
	if d.IntN(4) == 0 {
		return d.term()
	}
	return d.variable()
}

func (d *drawer) anyEdge() pattern {
	nodes := []string{d.end(), d.pick("?p", "?p", "?d"), d.end()}
	return pattern{strings.Join(nodes, " ") + " .", names(nodes), func(s setting) (found []solution) {
		for edge := range s.active {
			found = append(found, s.bindAll(nodes, edge.From, edge.Label, edge.To)...)
		}
		return found
	}}
}

func (d *drawer) values() pattern {
	columns := names([]string{d.variable(), d.variable()})
	if d.IntN(2) == 0 {
		columns = columns[:1]
	}
	rows := make([][]string, []int{0, 1, 2, 2, 3, 3, 4, 12}[d.IntN(8)])
	text := ""
	for i := range rows {
		text += "("
		for range columns {
			if term := d.term(); d.IntN(8) > 0 {
				rows[i], text = append(rows[i], term), text+term+" "
			} else {
				rows[i], text = append(rows[i], ""), text+"UNDEF "
			}
		}
		text += ") "
	}
	return pattern{fmt.Sprintf("VALUES (%s) { %s}", strings.Join(columns, " "), text), columns, func(s setting) (found []solution) {
		for _, row := range rows {
			found = append(found, s.bindAll(columns, row...)...)
		}
		return found
	}}
}

func joined(left, right pattern) pattern {
	return pattern{left.text + " " + right.text, names(left.visible, right.visible), func(s setting) []solution {
		return joinAll(left.solutions(s), right.solutions(s)...)
	}}
}

func (p pattern) braced() pattern {
	p.text = "{ " + p.text + " }"
	return p
}

func (p pattern) where(condition expression) pattern {
	if condition.text == "" {
		return p
	}
	return pattern{p.text + " FILTER(" + condition.text + ")", p.visible, func(s setting) []solution {
		return slices.DeleteFunc(p.solutions(s), func(row solution) bool { return !condition.holds(s, row) })
	}}
}

func (d *drawer) group(depth int) pattern { return d.elements(depth).where(d.maybeCondition(depth)) }

func (d *drawer) elements(depth int) pattern {
	all := pattern{solutions: func(s setting) []solution { return []solution{s.substituted} }}
	for range 1 + d.IntN(3)*d.IntN(3)/2 {
		switch kind := d.IntN(20); {
		case kind < 2:
			all = joined(all, d.values())
		case kind < 3:
			all = joined(all, d.anyEdge())
		case kind < 4:
			all = d.bind(all, depth)
		case kind < 12 || depth == 0:
			all = joined(all, triple(d.end(), d.path(d.IntN(3)), d.end()))
		case kind < 14:
			all = optional(all, d.elements(depth-1), d.maybeCondition(depth-1))
		case kind < 15:
			all = joined(all, d.group(depth-1).braced())
		case kind < 17:
			all = joined(all, union(d.group(depth-1).braced(), d.group(depth-1).braced()))
		case kind < 18:
			all = joined(all, inGraph(d.pick("?g", "?g", "?d", "<urn:g:0>", "<urn:g:9>"), d.group(depth-1)))
		default:
			all = joined(all, d.selection(depth-1).braced())
		}
	}
	return all
}

func union(left, right pattern) pattern {
	return pattern{left.text + " UNION " + right.text, names(left.visible, right.visible), func(s setting) []solution {
		return append(left.solutions(s), right.solutions(s)...)
	}}
}

func optional(left, right pattern, condition expression) pattern {
	return pattern{left.text + " OPTIONAL " + right.where(condition).braced().text, names(left.visible, right.visible), func(s setting) (found []solution) {
		others := right.solutions(s)
		for _, row := range left.solutions(s) {
			extended := slices.DeleteFunc(joinAll(others, row), func(both solution) bool { return condition.text != "" && !condition.holds(s, both) })
			if found = append(found, extended...); len(extended) == 0 {
				found = append(found, row)
			}
		}
		return found
	}}
}

func inGraph(name string, inner pattern) pattern {
	return pattern{"GRAPH " + name + " " + inner.braced().text, names(inner.visible, []string{name}), func(s setting) (found []solution) {
		for own, g := range s.named {
			if s.active = g; len(g) > 0 {
				found = append(found, joinAll(inner.solutions(s), s.bindAll([]string{name}, own)...)...)
			}
		}
		return found
	}}
}

func (d *drawer) bind(before pattern, depth int) pattern {
	target, value := d.variable(), d.operand()
	if slices.Contains(before.visible, target) {
		return before
	}
	if d.IntN(3) == 0 {
		value = d.condition(depth)
	}
	return pattern{before.text + " BIND(" + value.text + " AS " + target + ")", names(before.visible, []string{target}), func(s setting) (found []solution) {
		for _, row := range before.solutions(s) {
			found = append(found, joinAll(s.bindAll([]string{target}, value.value(s, row)), row)...)
		}
		return found
	}}
}
