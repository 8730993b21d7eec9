package sparql

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
)

const (
	yes = `"true"^^<http://www.w3.org/2001/XMLSchema#boolean>`
	no  = `"false"^^<http://www.w3.org/2001/XMLSchema#boolean>`
)

// An expression's value is "" for an error.
type expression struct {
	text  string
	value func(setting, solution) string
}

func (e expression) holds(s setting, row solution) bool { return e.value(s, row) == yes }

func truth(holds bool) string { return map[bool]string{true: yes, false: no}[holds] }

// rank orders the kinds of term: unbound, IRI, boolean, number, string.
func rank(term string) int {
	switch {
	case term == "":
		return 0
	case term[0] == '<':
		return 1
	case term == yes || term == no:
		return 2
	case term[0] != '"':
		return 3
	}
	return 4
}

func compareTerms(a, b string) int {
	x, _ := strconv.Atoi(a)
	y, _ := strconv.Atoi(b)
	return cmp.Or(rank(a)-rank(b), x-y, strings.Compare(a, b))
}

func (d *drawer) operand() expression {
	node := d.end()
	return expression{node, func(_ setting, row solution) string {
		if node[0] == '?' {
			return row[node]
		}
		return node
	}}
}

func (d *drawer) maybeCondition(depth int) expression {
	if d.IntN(3) > 0 {
		return expression{}
	}
	return d.condition(depth)
}

func binary(left expression, operator string, right expression, apply func(a, b string) string) expression {
	return expression{"(" + left.text + " " + operator + " " + right.text + ")", func(s setting, row solution) string {
		return apply(left.value(s, row), right.value(s, row))
	}}
}

func negation(text string, inner expression) expression {
	return expression{text, func(s setting, row solution) string { return map[string]string{yes: no, no: yes}[inner.value(s, row)] }}
}

func equal(a, b string) string {
	if a == "" || b == "" {
		return ""
	}
	return truth(a == b)
}

func connective(decisive string) func(a, b string) string {
	return func(a, b string) string {
		if a == decisive || b == decisive {
			return decisive
		}
		return min(a, b)
	}
}

func (d *drawer) condition(depth int) expression {
	left, right, name := d.operand(), d.operand(), d.variable()
	switch kind := d.IntN(12); {
	case kind < 2:
		return binary(left, "=", right, equal)
	case kind < 3:
		return binary(left, "<", right, func(a, b string) string {
			if rank(a) != rank(b) || rank(a) < 2 {
				return ""
			}
			return truth(compareTerms(a, b) < 0)
		})
	case kind < 4:
		third := d.operand()
		either := binary(binary(left, "=", right, equal), "||", binary(left, "=", third, equal), connective(yes))
		return expression{fmt.Sprintf("(%s IN (%s, %s))", left.text, right.text, third.text), either.value}
	case kind < 5:
		return expression{"BOUND(" + name + ")", func(_ setting, row solution) string { return truth(row[name] != "") }}
	case kind < 7:
		inner := d.condition(depth)
		return negation("(!"+inner.text+")", inner)
	case kind < 8:
		return binary(d.condition(depth), "&&", d.condition(0), connective(no))
	case kind < 9:
		return binary(d.condition(0), "||", d.condition(depth), connective(yes))
	case depth == 0:
		return negation("("+left.text+" != "+right.text+")", binary(left, "=", right, equal))
	}
	inner := d.group(depth - 1)
	return expression{"EXISTS " + inner.braced().text, func(s setting, row solution) string {
		s.substituted = row
		return truth(len(inner.solutions(s)) > 0)
	}}
}

func (row solution) only(columns []string) solution {
	kept := solution{}
	for _, name := range columns {
		if row[name] != "" {
			kept[name] = row[name]
		}
	}
	return kept
}

func (row solution) line(columns []string) string {
	terms := make([]string, len(columns))
	for i, name := range columns {
		terms[i] = row[name]
	}
	return strings.Join(terms, "\t")
}

// selection has the columns as its visible variables. Its order, if it has one, leaves no tie between different rows.
func (d *drawer) selection(depth int) pattern {
	body := d.group(depth)
	columns := names([]string{d.variable(), d.variable(), d.variable()}[d.IntN(3):])
	head, tail := strings.Join(columns, " "), ""
	var keys []string
	if d.IntN(3) == 0 {
		columns, head, tail, body = d.counting(body, columns[:d.IntN(len(columns)+1)])
	} else if d.IntN(4) == 0 {
		keys = []string{d.variable()}
	}
	distinct, descending, offset, limit := d.IntN(3) == 0, d.IntN(2) == 0, 0, 1<<30
	if keys = append(keys, columns...); d.IntN(3) == 0 {
		tail += fmt.Sprintf(" ORDER BY %s(%s) %s", map[bool]string{true: "DESC", false: "ASC"}[descending], keys[0], strings.Join(keys[1:], " "))
		if d.IntN(2) == 0 {
			offset, limit = d.IntN(3)/2, d.IntN(5)
			tail += fmt.Sprintf(" LIMIT %d OFFSET %d", limit, offset)
		}
	}
	text := fmt.Sprintf("SELECT %s%s { %s }%s", map[bool]string{true: "DISTINCT "}[distinct], head, body.text, tail)
	return pattern{text, columns, func(s setting) (found []solution) {
		inside := s
		inside.substituted = s.substituted.only(columns)
		rows := body.solutions(inside)
		slices.SortFunc(rows, func(a, b solution) (order int) {
			if order = compareTerms(a[keys[0]], b[keys[0]]); descending {
				order = -order
			}
			for _, key := range keys {
				order = cmp.Or(order, compareTerms(a[key], b[key]))
			}
			return order
		})
		seen := map[string]bool{}
		for _, row := range rows {
			if !distinct || !seen[row.line(columns)] {
				found, seen[row.line(columns)] = append(found, row.only(columns)), true
			}
		}
		return joinAll(found[min(offset, len(found)):min(offset+limit, len(found))], s.substituted)
	}}
}

func (d *drawer) counting(body pattern, keys []string) (columns []string, head, tail string, grouped pattern) {
	of, distinct := d.pick("*", d.variable(), d.variable()), d.IntN(2) == 0
	head = fmt.Sprintf("%s (COUNT(%s%s) AS ?n)", strings.Join(keys, " "), map[bool]string{true: "DISTINCT "}[distinct], of)
	if len(keys) > 0 {
		tail = " GROUP BY " + strings.Join(keys, " ")
	}
	return append(slices.Clone(keys), "?n"), head, tail, pattern{text: body.text, solutions: func(s setting) (found []solution) {
		inside := s
		inside.substituted = s.substituted.only(keys)
		groups, members := map[string]solution{}, map[string][]string{}
		if len(keys) == 0 {
			groups[""] = solution{}
		}
		for _, row := range body.solutions(inside) {
			key := row.line(keys)
			if groups[key] = row.only(keys); of == "*" {
				members[key] = append(members[key], fmt.Sprint(row))
			} else if row[of] != "" {
				members[key] = append(members[key], row[of])
			}
		}
		for _, key := range slices.Sorted(maps.Keys(groups)) {
			if distinct {
				members[key] = slices.Compact(sorted(members[key]))
			}
			groups[key]["?n"] = strconv.Itoa(len(members[key]))
			found = append(found, groups[key])
		}
		return joinAll(found, s.substituted)
	}}
}
