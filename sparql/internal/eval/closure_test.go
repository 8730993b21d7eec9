package eval

import (
	"fmt"
	"math/bits"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/core"
)

// Random graphs have the nodes :n0, :n1, ... and the labels :p0 to :p3. Paths name :p0 to :p2, and the absent :p4.
const nodes = 12

type edge struct{ from, label, to int }

// A relation has a row of bits for each node.
type relation [nodes]uint16

func (r relation) union(other relation) relation {
	for i := range r {
		r[i] |= other[i]
	}
	return r
}

func (r relation) compose(next relation) (joined relation) {
	for from := range nodes {
		for middle := range nodes {
			if r.has(from, middle) {
				joined[from] |= next[middle]
			}
		}
	}
	return joined
}

func (r relation) inverse() (inverse relation) {
	for from := range nodes {
		for to := range nodes {
			inverse[to] |= r[from] >> to & 1 << from
		}
	}
	return inverse
}

func (r relation) transitive() relation {
	for range nodes {
		r = r.union(r.compose(r))
	}
	return r
}

func (r relation) has(from, to int) bool { return r[from]>>to&1 != 0 }

func identity(graph []edge) (r relation) {
	for _, e := range graph {
		r[e.from] |= 1 << e.from
		r[e.to] |= 1 << e.to
	}
	return r
}

// randomPath returns a path, and the pairs that it connects by the definitions of SPARQL 1.1.
func randomPath(random *rand.Rand, graph []edge, depth int) (text string, pairs relation) {
	if depth == 0 {
		label, negated := [...]int{0, 0, 1, 1, 2, 4}[random.IntN(6)], random.IntN(6) == 0
		for _, e := range graph {
			if (e.label == label) != negated {
				pairs[e.from] |= 1 << e.to
			}
		}
		if negated {
			return fmt.Sprint("!:p", label), pairs
		}
		return fmt.Sprint(":p", label), pairs
	}
	text, pairs = randomPath(random, graph, random.IntN(depth))
	switch operator := "||//^*+?{"[random.IntN(9)]; operator {
	case '|':
		otherText, other := randomPath(random, graph, depth-1)
		return "(" + text + "|" + otherText + ")", pairs.union(other)
	case '/':
		otherText, other := randomPath(random, graph, depth-1)
		return "(" + text + "/" + otherText + ")", pairs.compose(other)
	case '^':
		return "(^(" + text + "))", pairs.inverse()
	default:
		return modified(random, text, pairs, operator, graph)
	}
}

func modified(random *rand.Rand, text string, pairs relation, modifier byte, graph []edge) (string, relation) {
	if modifier == '{' {
		least, more, repeated := random.IntN(3), random.IntN(3), identity(graph)
		for range least {
			repeated = repeated.compose(pairs)
		}
		if more == 2 {
			return fmt.Sprintf("(%s){%d,}", text, least), repeated.union(repeated.compose(pairs.transitive()))
		}
		for range more {
			repeated = repeated.union(repeated.compose(pairs))
		}
		return fmt.Sprintf("(%s){%d,%d}", text, least, least+more), repeated
	}
	if modifier != '?' {
		pairs = pairs.transitive()
	}
	if modifier != '+' {
		pairs = pairs.union(identity(graph))
	}
	return "(" + text + ")" + string(modifier), pairs
}

func randomClosure(random *rand.Rand, graph []edge) (string, relation) {
	text, pairs := randomPath(random, graph, random.IntN(4))
	return modified(random, text, pairs, "**++?{"[random.IntN(6)], graph)
}

// eachRandomGraph runs the test under several indexes. The named graph :g has the edges in named.
func eachRandomGraph(t *testing.T, test func(g fixture, random *rand.Rand, all, named []edge)) {
	seeds := 60
	if testing.Short() {
		seeds = 15
	}
	for seed := range seeds {
		random := rand.New(rand.NewPCG(uint64(seed), 1))
		var all, named []edge
		var data quads
		for i := range 3 + random.IntN(3*nodes) {
			e := edge{random.IntN(nodes), random.IntN(4), random.IntN(nodes)}
			all, data = append(all, e), data+quads(fmt.Sprintf(":n%d :p%d :n%d", e.from, e.label, e.to))
			if i == 0 || random.IntN(2) == 0 {
				named, data = append(named, e), data+" :g"
			}
			data += ","
		}
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			withGraph(t, data, [...]core.Index{core.Views, core.Search, core.Pruned}[seed%3], func(g fixture) { test(g, random, all, named) })
		})
	}
}

func TestWalkersAgreeWithRelationAlgebra(t *testing.T) {
	byIndex, byProductOnly := 0, 0
	eachRandomGraph(t, func(g fixture, random *rand.Rand, all, _ []edge) {
		for range 40 {
			text, pairs := randomClosure(random, all)
			tree := g.parse("ASK { ?s " + text + " ?o }").Root.Parts[0].Path
			x := newExecution(g.ctx, g.moment, nil, Options{})
			checkWalker(g.t, &walker{execution: x, tree: tree}, pairs, random)
			if !tree.RepeatsOneStep() {
				byProductOnly++
				continue
			}
			byIndex++
			checkWalker(g.t, &walker{execution: x, tree: tree, plain: true, step: x.step(tree, forward)}, pairs, random)
		}
	})
	if byIndex < byProductOnly/3 || byProductOnly < byIndex/3 {
		t.Errorf("%d paths suit the index and %d do not, so one kind is hardly tested", byIndex, byProductOnly)
	}
}

func checkWalker(t *testing.T, w *walker, pairs relation, random *rand.Rand) {
	t.Helper()
	x, tree := w.execution, w.tree
	numbers := make([]int, x.vertices)
	for v := range numbers {
		if _, err := fmt.Sscanf(x.text(id(v)), "<"+namespace+"n%d>", &numbers[v]); err != nil {
			t.Fatal(err)
		}
	}
	for from := range x.vertices {
		for to := range x.vertices {
			if found, _, err := w.connects(from, to); err != nil || found != pairs.has(numbers[from], numbers[to]) {
				t.Fatalf("%s, plain %t: n%d to n%d gives %t, %v", tree, w.plain, numbers[from], numbers[to], found, err)
			}
		}
		for d, pairs := range [...]relation{forward: pairs, backward: pairs.inverse()} {
			sources := slices.Compact([]id{from, random.Uint32N(x.vertices)}[:1+random.IntN(2)])
			want := pairs[numbers[sources[0]]] | pairs[numbers[sources[len(sources)-1]]]
			var got uint16
			listed := 0
			_, listErr := w.reach(direction(d), sources, func(reached []id) error {
				for _, v := range reached {
					got, listed = got|1<<numbers[v], listed+1
				}
				return nil
			})
			counted, countErr := w.reach(direction(d), sources, nil)
			if listErr != nil || countErr != nil || got != want || listed != bits.OnesCount16(want) || counted != listed {
				t.Fatalf("%s, plain %t, direction %d: got %b, want %b; listed %d (%v), counted %d (%v)",
					tree, w.plain, d, got, want, listed, listErr, counted, countErr)
			}
		}
	}
}

func TestClosuresInQueriesAgreeWithRelationAlgebra(t *testing.T) {
	eachRandomGraph(t, func(g fixture, random *rand.Rand, all, named []edge) {
		for round := range 20 {
			graph, keyword := all, ""
			if round%2 == 1 {
				graph, keyword = named, "GRAPH :g"
			}
			text, pairs := randomClosure(random, graph)
			a, b := graph[0].from, graph[len(graph)-1].to
			var both, fromA, toB, fromEither []string
			for o := range nodes {
				for s := range nodes {
					both = appendIf(both, pairs.has(s, o), s, o)
				}
				fromA, toB = appendIf(fromA, pairs.has(a, o), o), appendIf(toB, pairs.has(o, b), o)
				fromEither = appendIf(fromEither, pairs.has(a, o) || pairs.has(b, o), o)
			}
			fill := strings.NewReplacer("$graph", keyword, "$path", text, "$a", fmt.Sprint(":n", a), "$b", fmt.Sprint(":n", b))
			for query, want := range map[string]any{
				"SELECT ?s ?o { $graph { ?s $path ?o } }":                                          strings.Join(both, ", "),
				"SELECT (COUNT(*) AS ?n) { $graph { ?s $path ?o } }":                               len(both),
				"SELECT ?o { $graph { $a $path ?o } }":                                             strings.Join(fromA, ", "),
				"SELECT ?s { $graph { ?s $path $b } }":                                             strings.Join(toB, ", "),
				"ASK { $graph { $a $path $b } }":                                                   pairs.has(a, b),
				"SELECT ?o { $graph { SELECT DISTINCT ?o { VALUES ?s { $a $b } ?s $path ?o } } }":  strings.Join(fromEither, ", "),
				"SELECT (COUNT(DISTINCT ?o) AS ?n) { $graph { VALUES ?s { $a $b } ?s $path ?o } }": len(fromEither),
			} {
				g.wantRows(fill.Replace(query), fmt.Sprint(want))
			}
		}
	})
}

func appendIf(rows []string, condition bool, numbers ...int) []string {
	if !condition {
		return rows
	}
	var words []string
	for _, n := range numbers {
		words = append(words, fmt.Sprint(":n", n))
	}
	return append(rows, strings.Join(words, " "))
}

// Many pair tests against one constant make the closure list what the constant reaches.
func TestPairTestsAgreeBeforeAndAfterTheListing(t *testing.T) {
	const classes = 8 * searchesPerListing
	var want []string
	for i := 1; i < classes; i++ {
		top := i
		for top >= 4 {
			top /= 4
		}
		if top == 2 {
			want = append(want, fmt.Sprint(":c", i))
		}
	}
	withGraph(t, hierarchy(classes), core.Search, func(g fixture) {
		for _, closure := range []string{"?c :sub* :c2", ":c2 ^:sub* ?c", "?c (:sub|:sub/:sub)* :c2"} {
			g.wantRows("SELECT ?c { [] :type ?c FILTER EXISTS { "+closure+" } }", strings.Join(want, ", "))
		}
	})
}

func TestMoreNestedClosuresThanReaders(t *testing.T) {
	query := "SELECT (COUNT(?last) AS ?n) { :c16 :sub* ?v0 ."
	for i := range 2 * maxReaders {
		query += fmt.Sprintf(" ?v%d :sub* ?v%d .", i, i+1)
	}
	query += fmt.Sprintf(" BIND(?v%d AS ?last) }", 2*maxReaders)
	// Each solution is a multiset of the four classes from :c16 up to :c0.
	const size = 2*maxReaders + 1
	withGraph(t, hierarchy(17), core.Views, func(g fixture) { g.wantRows(query, fmt.Sprint((size+1)*(size+2)*(size+3)/6)) })
}
