package main

import (
	"cmp"
	"context"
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

// A cypherCase is one question, as a call of the jar and in each native form that Cypher has for it.
type cypherCase struct {
	name, call string
	native     []nativeForm
}

type nativeForm struct{ name, cypher string }

const (
	types     = "['T1', 'T2', 'T3']"
	eachPair  = "UNWIND $pairs AS pair MATCH (a) WHERE id(a) = pair[0] MATCH (b) WHERE id(b) = pair[1] "
	sumPairs  = " RETURN count(*), sum(id(a) * 1009 + id(b))"
	oneSource = "MATCH (a) WHERE id(a) = $source "
	sumNodes  = " RETURN count(*), sum(id(b))"
)

func cypherCases() []cypherCase {
	pairForms := []nativeForm{
		{"shortestPath", eachPair + "MATCH shortestPath((a)-[:T1|T2|T3*]->(b))" + sumPairs},
		{"SHORTEST 1", eachPair + "MATCH SHORTEST 1 (a)-[:T1|T2|T3]->+(b)" + sumPairs},
	}
	const expand = oneSource + "MATCH (a)-[:T1|T2|T3*0..]->(b) WITH DISTINCT b"
	return []cypherCase{
		{"`lcr.pairs`, 10,000 pairs", eachPair + "WITH collect([a, b]) AS pairs CALL lcr.pairs(pairs, " + types +
			") YIELD source AS a, target AS b, reachable WHERE reachable" + sumPairs, pairForms},
		{"`lcr.reachable`, 10,000 unrelated pairs", eachPair + "WITH a, b WHERE lcr.reachable(a, b, " + types + ")" + sumPairs, pairForms},
		{"`lcr.reachable`, 100,000 rows, one fixed end", oneSource + "MATCH (b:Doc) WHERE lcr.reachable(a, b, " + types + ")" + sumNodes, []nativeForm{
			{"pruning expansion", expand + " WHERE b:Doc" + sumNodes},
			{"pruning expansion to a label", oneSource + "MATCH (a)-[:T1|T2|T3*0..]->(b:Doc) WITH DISTINCT b" + sumNodes},
		}},
		{"`lcr.count`", oneSource + "RETURN lcr.count(a, " + types + ")", []nativeForm{{"pruning expansion", expand + " RETURN count(*)"}}},
		{"`lcr.nodes`", oneSource + "CALL lcr.nodes(a, " + types + ") YIELD node AS b" + sumNodes, []nativeForm{{"pruning expansion", expand + sumNodes}}},
	}
}

// cypher measures on an unchanged graph, and then with a commit to the queried types before each query.
func cypher(h *harness) (*table, error) {
	server, err := h.server(true)
	if err != nil {
		return nil, err
	}
	timer := cypherTimer{h.ctx, server, rand.New(rand.NewPCG(1, 1))}
	var rows [][]string
	var fastest []nativeForm
	for _, c := range cypherCases() {
		form, err := timer.fastestForm(c.native)
		if err != nil {
			return nil, err
		}
		call, native, err := timer.compareTimes(c.call, form.cypher, false)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", c.name, err)
		}
		fastest = append(fastest, form)
		rows = append(rows, []string{c.name, form.name, number(native), number(call), ratio(native, call)})
	}
	t := newTable(2, "Call", "Fastest native form", "Native ms", "Call ms", "Gain", "Gain just after a write")
	for i, c := range cypherCases() {
		call, native, err := timer.compareTimes(c.call, fastest[i].cypher, true)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", c.name, err)
		}
		t.add(append(rows[i], ratio(native, call))...)
	}
	return t, nil
}

// A cypherTimer draws parameters and times queries on one server.
type cypherTimer struct {
	ctx    context.Context
	server *neo4jtest.Server
	random *rand.Rand
}

// drawParameters returns 5,000 connected and 5,000 unconnected pairs in random order, and a source with a large set.
func (timer cypherTimer) drawParameters() (map[string]any, error) {
	candidates := make([][]int, 40_000)
	for i := range candidates {
		source := timer.random.IntN(serverNodes)
		candidates[i] = []int{source, (source + 1 + timer.random.IntN(serverNodes-1)) % serverNodes}
	}
	rows, err := timer.server.Run(timer.ctx, eachPair+"WITH collect([a, b]) AS pairs CALL lcr.pairs(pairs, "+types+") YIELD reachable RETURN collect(reachable)",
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
	timer.random.Shuffle(len(pairs), func(i, j int) { pairs[i], pairs[j] = pairs[j], pairs[i] })
	return map[string]any{"pairs": pairs, "source": source}, nil
}

// time runs a query with only the parameter that it uses.
func (timer cypherTimer) time(query string, parameters map[string]any) (rows [][]any, milliseconds float64, err error) {
	name := "source"
	if strings.Contains(query, "$pairs") {
		name = "pairs"
	}
	start := time.Now()
	rows, err = timer.server.Run(timer.ctx, query, map[string]any{name: parameters[name]})
	return rows, time.Since(start).Seconds() * 1e3, err
}

// checkPlan fails if Neo4j does not use its best operator for a native form, which would be an unfair baseline.
func (timer cypherTimer) checkPlan(f nativeForm, parameters map[string]any) error {
	result, err := bolt.ExecuteQuery(timer.ctx, timer.server.Driver, "EXPLAIN "+f.cypher, parameters, bolt.EagerResultTransformer)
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

// fastestForm compares the forms by their best of three times on a tenth of the pairs.
func (timer cypherTimer) fastestForm(forms []nativeForm) (nativeForm, error) {
	parameters, err := timer.drawParameters()
	for i := 0; err == nil && i < len(forms); i++ {
		err = timer.checkPlan(forms[i], parameters)
	}
	if err != nil || len(forms) == 1 {
		return forms[0], err
	}
	parameters["pairs"] = parameters["pairs"].([][]int)[:1000]
	times := map[nativeForm][]float64{}
	for i := range 3 * len(forms) {
		f := forms[i%len(forms)]
		_, took, err := timer.time(f.cypher, parameters)
		if err != nil {
			return f, err
		}
		times[f] = append(times[f], took)
	}
	return slices.MinFunc(forms, func(a, b nativeForm) int { return cmp.Compare(slices.Min(times[a]), slices.Min(times[b])) }), nil
}

// compareTimes returns the median times of three rounds, each on new pairs or a new source, after warm-up rounds.
func (timer cypherTimer) compareTimes(call, native string, afterWrite bool) (callTime, nativeTime float64, err error) {
	const warmUps, rounds = 6, 3
	var times [2][]float64
	for round := range warmUps + rounds {
		parameters, err := timer.drawParameters()
		if err == nil && afterWrite {
			_, err = timer.server.Run(timer.ctx, oneSource+"MATCH (b)-[old:T1]->() WHERE id(b) = 0 WITH a, b, old LIMIT 1 DELETE old CREATE (a)-[:T1]->(b)",
				map[string]any{"source": timer.random.IntN(serverNodes)})
		}
		if err != nil {
			return 0, 0, err
		}
		got, took, err := timer.time(call, parameters)
		if err != nil {
			return 0, 0, err
		}
		if round < warmUps {
			continue
		}
		want, nativeTook, err := timer.time(native, parameters)
		if err != nil || !reflect.DeepEqual(got, want) {
			return 0, 0, errors.Join(fmt.Errorf("the call gave %v, and Cypher %v", got, want), err)
		}
		times[0], times[1] = append(times[0], took), append(times[1], nativeTook)
	}
	log.Println(times)
	return median(times[0]), median(times[1]), nil
}
