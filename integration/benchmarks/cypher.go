package main

import (
	"cmp"
	"errors"
	"fmt"
	"log"
	"math/rand/v2"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"time"

	bolt "github.com/neo4j/neo4j-go-driver/v5/neo4j"

	"github.com/lcr-adapter/lcr-adapter/integration/internal/neo4jtest"
)

// A contest is one question, as a call and in each of the ways that Cypher has.
type contest struct {
	name, call string
	native     []form
}

type form struct{ name, cypher string }

const (
	types     = "['T1', 'T2', 'T3']"
	eachPair  = "UNWIND $pairs AS pair MATCH (a) WHERE id(a) = pair[0] MATCH (b) WHERE id(b) = pair[1] "
	sumPairs  = " RETURN count(*), sum(id(a) * 1009 + id(b))"
	oneSource = "MATCH (a) WHERE id(a) = $source "
	sumNodes  = " RETURN count(*), sum(id(b))"
)

func contests() []contest {
	pairForms := []form{
		{"shortestPath", eachPair + "MATCH shortestPath((a)-[:T1|T2|T3*]->(b))" + sumPairs},
		{"SHORTEST 1", eachPair + "MATCH SHORTEST 1 (a)-[:T1|T2|T3]->+(b)" + sumPairs},
	}
	const expand = oneSource + "MATCH (a)-[:T1|T2|T3*0..]->(b) WITH DISTINCT b"
	return []contest{
		{"`lcr.pairs`, 10,000 pairs", eachPair + "WITH collect([a, b]) AS pairs CALL lcr.pairs(pairs, " + types +
			") YIELD source AS a, target AS b, reachable WHERE reachable" + sumPairs, pairForms},
		{"`lcr.reachable`, 10,000 unrelated pairs", eachPair + "WITH a, b WHERE lcr.reachable(a, b, " + types + ")" + sumPairs, pairForms},
		{"`lcr.reachable`, 100,000 rows, one fixed end", oneSource + "MATCH (b:Doc) WHERE lcr.reachable(a, b, " + types + ")" + sumNodes, []form{
			{"pruning expansion", expand + " WHERE b:Doc" + sumNodes},
			{"pruning expansion to a label", oneSource + "MATCH (a)-[:T1|T2|T3*0..]->(b:Doc) WITH DISTINCT b" + sumNodes},
		}},
		{"`lcr.count`", oneSource + "RETURN lcr.count(a, " + types + ")", []form{{"pruning expansion", expand + " RETURN count(*)"}}},
		{"`lcr.nodes`", oneSource + "CALL lcr.nodes(a, " + types + ") YIELD node AS b" + sumNodes, []form{{"pruning expansion", expand + sumNodes}}},
	}
}

// cypher measures on a graph at rest, and then with a commit to the types before each query.
func cypher(l *lab) (*table, error) {
	server, err := l.server(true)
	if err != nil {
		return nil, err
	}
	r := referee{l, server, rand.New(rand.NewPCG(1, 1))}
	var rows [][]string
	var fastest []form
	for _, c := range contests() {
		if c.native, err = r.fastest(c.native); err != nil {
			return nil, err
		}
		call, native, err := r.race(c.call, c.native[0].cypher, false)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", c.name, err)
		}
		fastest = append(fastest, c.native[0])
		rows = append(rows, []string{c.name, c.native[0].name, number(native), number(call), ratio(native, call)})
	}
	t := newTable(2, "Call", "Fastest native form", "Native ms", "Call ms", "Gain", "Gain just after a write")
	for i, c := range contests() {
		call, native, err := r.race(c.call, fastest[i].cypher, true)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", c.name, err)
		}
		t.add(append(rows[i], ratio(native, call))...)
	}
	return t, nil
}

type referee struct {
	*lab
	server *neo4jtest.Server
	random *rand.Rand
}

// draw returns 5,000 connected and 5,000 unconnected pairs in random order, and a source with a large set.
func (r referee) draw() (map[string]any, error) {
	candidates := make([][]int, 40_000)
	for i := range candidates {
		source := r.random.IntN(serverNodes)
		candidates[i] = []int{source, (source + 1 + r.random.IntN(serverNodes-1)) % serverNodes}
	}
	rows, err := r.server.Run(r.ctx, eachPair+"WITH collect([a, b]) AS pairs CALL lcr.pairs(pairs, "+types+") YIELD reachable RETURN collect(reachable)",
		map[string]any{"pairs": candidates})
	if err != nil {
		return nil, err
	}
	byAnswer := map[any][][]int{}
	for i, answer := range rows[0][0].([]any) {
		byAnswer[answer] = append(byAnswer[answer], candidates[i])
	}
	pairs := slices.Concat(byAnswer[true][:5000], byAnswer[false][:5000])
	source := pairs[0][0]
	r.random.Shuffle(len(pairs), func(i, j int) { pairs[i], pairs[j] = pairs[j], pairs[i] })
	return map[string]any{"pairs": pairs, "source": source}, nil
}

// time sends a query only the parameters that it uses.
func (r referee) time(query string, drawn map[string]any) (rows [][]any, milliseconds float64, err error) {
	name := "source"
	if strings.Contains(query, "$pairs") {
		name = "pairs"
	}
	start := time.Now()
	rows, err = r.server.Run(r.ctx, query, map[string]any{name: drawn[name]})
	return rows, time.Since(start).Seconds() * 1e3, err
}

// checkPlan keeps a baseline from being planned worse than it can be.
func (r referee) checkPlan(f form, drawn map[string]any) error {
	result, err := bolt.ExecuteQuery(r.ctx, r.server.Driver, "EXPLAIN "+f.cypher, drawn, bolt.EagerResultTransformer)
	if err != nil {
		return err
	}
	var operators []string
	for plans := []bolt.Plan{result.Summary.Plan()}; len(plans) > 0; plans = append(plans[1:], plans[0].Children()...) {
		operators = append(operators, plans[0].Operator())
	}
	if plan := strings.Join(operators, " "); !bestOperators.MatchString(plan) || strings.Contains(plan, "Scan") {
		return fmt.Errorf("%s is planned as %s", f.name, plan)
	}
	return nil
}

var bestOperators = regexp.MustCompile(`ShortestPath|VarLengthExpand\(Pruning,BFS`)

// fastest sorts the forms by their best of three times on a tenth of the pairs.
func (r referee) fastest(forms []form) ([]form, error) {
	drawn, err := r.draw()
	for i := 0; err == nil && i < len(forms); i++ {
		err = r.checkPlan(forms[i], drawn)
	}
	if err != nil || len(forms) == 1 {
		return forms, err
	}
	drawn["pairs"] = drawn["pairs"].([][]int)[:1000]
	times := map[form][]float64{}
	for i := range 3 * len(forms) {
		f := forms[i%len(forms)]
		_, took, err := r.time(f.cypher, drawn)
		if err != nil {
			return nil, err
		}
		times[f] = append(times[f], took)
	}
	return slices.SortedFunc(slices.Values(forms), func(a, b form) int { return cmp.Compare(slices.Min(times[a]), slices.Min(times[b])) }), nil
}

// race returns the median times of three rounds, each on new pairs or a new source, after some to warm up.
func (r referee) race(call, native string, afterWrite bool) (callTime, nativeTime float64, err error) {
	const warmUps, rounds = 6, 3
	var times [2][]float64
	for round := range warmUps + rounds {
		drawn, err := r.draw()
		if err == nil && afterWrite {
			_, err = r.server.Run(r.ctx, oneSource+"MATCH (b)-[old:T1]->() WHERE id(b) = 0 WITH a, b, old LIMIT 1 DELETE old CREATE (a)-[:T1]->(b)",
				map[string]any{"source": r.random.IntN(serverNodes)})
		}
		if err != nil {
			return 0, 0, err
		}
		got, took, err := r.time(call, drawn)
		if err != nil {
			return 0, 0, err
		}
		if round < warmUps {
			continue
		}
		want, nativeTook, err := r.time(native, drawn)
		if err != nil || !reflect.DeepEqual(got, want) {
			return 0, 0, errors.Join(fmt.Errorf("the call gave %v, and Cypher %v", got, want), err)
		}
		times[0], times[1] = append(times[0], took), append(times[1], nativeTook)
	}
	log.Println(times)
	return median(times[0]), median(times[1]), nil
}
