package sparql

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/lcr-adapter/lcr-adapter/adapter"
)

// The naive evaluator follows section 18 of the standard, and shares no code with the real one, not even
// the parser: each random construct is made as its text together with its meaning. Terms are as in TSV.

type graph map[adapter.Edge]bool

func (g graph) nodes() []string {
	set := map[string]bool{}
	for edge := range g {
		set[edge.From], set[edge.To] = true, true
	}
	return slices.Collect(maps.Keys(set))
}

// A path lists its pairs of ends, with duplicates. An end is a term, or "" for a variable.
type path struct {
	text  string
	pairs func(g graph, from, to string) [][2]string
}

// A drawer makes random graphs and queries.
type drawer struct {
	*rand.Rand
	size int
	// standard keeps to SPARQL 1.1, which has no counted paths.
	standard bool
}

func draw(seed int) *drawer {
	d := &drawer{Rand: rand.New(rand.NewPCG(uint64(seed), 7))}
	d.size = 2 + d.IntN(6)
	return d
}

func (d *drawer) pick(choices ...string) string { return choices[d.IntN(len(choices))] }

func (d *drawer) resource() string { return fmt.Sprintf("<urn:n:%d>", d.IntN(d.size)) }

func (d *drawer) predicate() string {
	return d.pick("<urn:p>", "<urn:p>", "<urn:q>", "<urn:q>", "<urn:r>")
}

func (d *drawer) edge() adapter.Edge {
	edge := adapter.Edge{From: d.resource(), Label: d.predicate(), To: d.resource()}
	if d.IntN(8) == 0 {
		edge.To = d.pick("1", "2", `"x"`)
	}
	return edge
}

// term may be one that no graph has.
func (d *drawer) term() string {
	if d.IntN(5) == 0 {
		return d.pick("1", "2", `"x"`, "7", "<urn:absent>", "<urn:absent>")
	}
	return d.resource()
}

func link(text string, allows func(label string) bool) path {
	return path{text, func(g graph, from, to string) (pairs [][2]string) {
		for edge := range g {
			if allows(edge.Label) && (from == "" || from == edge.From) && (to == "" || to == edge.To) {
				pairs = append(pairs, [2]string{edge.From, edge.To})
			}
		}
		return pairs
	}}
}

func inverse(p path) path {
	return path{"(^" + p.text + ")", func(g graph, from, to string) [][2]string {
		pairs := p.pairs(g, to, from)
		for i := range pairs {
			slices.Reverse(pairs[i][:])
		}
		return pairs
	}}
}

func either(p, q path) path {
	return path{"(" + p.text + "|" + q.text + ")", func(g graph, from, to string) [][2]string {
		return append(p.pairs(g, from, to), q.pairs(g, from, to)...)
	}}
}

func then(p, q path) path {
	return path{"(" + p.text + "/" + q.text + ")", func(g graph, from, to string) (pairs [][2]string) {
		seconds := q.pairs(g, "", to)
		for _, first := range p.pairs(g, from, "") {
			for _, second := range seconds {
				if first[1] == second[0] {
					pairs = append(pairs, [2]string{first[0], second[1]})
				}
			}
		}
		return pairs
	}}
}

func repeated(p path, modifier string) path {
	reach := func(g graph, p path, start string) map[string]bool {
		reached := map[string]bool{}
		if modifier != "+" {
			reached[start] = true
		}
		for queue := []string{start}; len(queue) > 0; queue = queue[1:] {
			for _, pair := range p.pairs(g, queue[0], "") {
				if !reached[pair[1]] && modifier != "?" {
					queue = append(queue, pair[1])
				}
				reached[pair[1]] = true
			}
		}
		return reached
	}
	return path{"(" + p.text + modifier + ")", func(g graph, from, to string) (pairs [][2]string) {
		if from == "" && to != "" {
			for start := range reach(g, inverse(p), to) {
				pairs = append(pairs, [2]string{start, to})
			}
			return pairs
		}
		starts := []string{from}
		if from == "" {
			starts = g.nodes()
		}
		for _, start := range starts {
			for end := range reach(g, p, start) {
				if to == "" || to == end {
					pairs = append(pairs, [2]string{start, end})
				}
			}
		}
		return pairs
	}}
}

// counted is p/p/p?/p? or p/p/p*, with each pair once. As under '*', each node on the way counts as a constant.
func counted(p path, least, most int) path {
	steps := slices.Repeat([]path{p}, least)
	text := fmt.Sprintf("(%s{%d,})", p.text, least)
	if most < 0 {
		steps = append(steps, repeated(p, "*"))
	} else {
		steps, text = append(steps, slices.Repeat([]path{repeated(p, "?")}, most-least)...), fmt.Sprintf("(%s{%d,%d})", p.text, least, most)
	}
	return path{text, func(g graph, from, to string) (pairs [][2]string) {
		if from == "" && to != "" {
			return inverse(counted(inverse(p), least, most)).pairs(g, "", to)
		}
		starts := []string{from}
		if from == "" {
			starts = g.nodes()
		}
		for _, start := range starts {
			ends := []string{start}
			for _, step := range steps {
				var next []string
				for _, end := range ends {
					for _, pair := range step.pairs(g, end, "") {
						next = append(next, pair[1])
					}
				}
				ends = slices.Compact(sorted(next))
			}
			for _, end := range ends {
				if to == "" || to == end {
					pairs = append(pairs, [2]string{start, end})
				}
			}
		}
		return pairs
	}}
}

func (d *drawer) counted(p path) path {
	least := d.IntN(3)
	return counted(p, least, []int{-1, least, least + 1, least + 2}[d.IntN(4)])
}

func (d *drawer) path(depth int) path {
	switch kind := d.IntN(12); {
	case depth == 0 && kind == 0:
		return d.negatedSet()
	case depth == 0 || kind == 0:
		predicate := d.predicate()
		if d.IntN(20) == 0 {
			predicate = "<urn:unused>"
		}
		return link(predicate, func(label string) bool { return label == predicate })
	case kind < 3:
		return inverse(d.path(depth - 1))
	case kind < 5:
		return either(d.path(depth-1), d.path(d.IntN(depth)))
	case kind < 6:
		return then(d.path(depth-1), d.path(d.IntN(depth)))
	case kind < 7:
		return then(d.path(d.IntN(depth)), d.path(depth-1))
	case !d.standard && d.IntN(4) == 0:
		return d.counted(d.path(depth - 1))
	}
	return repeated(d.path(depth-1), d.pick("*", "*", "+", "+", "?"))
}

func (d *drawer) negatedSet() path {
	listed := []string{d.predicate(), d.predicate()}
	except := func(listed ...string) path {
		return link("!("+strings.Join(listed, "|")+")", func(label string) bool { return !slices.Contains(listed, label) })
	}
	switch d.IntN(3) {
	case 0:
		return except(listed...)
	case 1:
		return path{"(!^" + listed[0] + ")", inverse(except(listed[0])).pairs}
	}
	return path{"!(" + listed[0] + "|^" + listed[1] + ")", either(except(listed[0]), inverse(except(listed[1]))).pairs}
}
