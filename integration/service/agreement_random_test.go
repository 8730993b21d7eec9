package service

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"
)

const randomNodes = 12

func randomPath(random *rand.Rand, depth int) string {
	pick := func(choices ...string) string { return choices[random.IntN(len(choices))] }
	if depth == 0 {
		return pick(":p", ":q", ":r", ":p", ":q", "^:p", "^:q", "%", "!:p", "!(:q|^:r)", "[:C]", "[!:C]", "[:C|:D]", ":typo")
	}
	first, second := randomPath(random, depth-1), randomPath(random, random.IntN(depth))
	return "(" + first + pick("/", "/", "|") + second + ")" + pick("", "", "*", "+", "?", "{2}", "{1,3}", "{2,}")
}

func randomQuestion(random *rand.Rand, ask string) question {
	// The graph lacks the last of the nodes.
	nodes := func(count int) (names []string) {
		for _, i := range random.Perm(randomNodes + 1)[:count] {
			names = append(names, fmt.Sprint(":n", i))
		}
		return names
	}
	q := question{Ask: ask, Path: randomPath(random, 1+random.IntN(2)), From: nodes(2 + random.IntN(3)), To: nodes(2 + random.IntN(3))}
	q.Shortest = ask == "subgraph" && random.IntN(2) == 0
	switch end := random.IntN(3); {
	case ask == "reachable" || ask == "path":
		q.From, q.To = q.From[:1], q.To[:1]
	case ask == "between" || ask == "paths" || ask == "subgraph" && end == 0:
	case end == 1:
		q.From = nil
	default:
		q.To = nil
	}
	if random.IntN(4) == 0 {
		q.MaxHops = new(random.IntN(5))
	}
	if random.IntN(4) == 0 {
		q.Avoid = nodes(1)
	}
	return q
}

// withoutChoices drops what a front end may choose, which is one of several shortest paths. It checks that their edges are in the graph.
func withoutChoices(t *testing.T, q question, lines []string, graph string) []string {
	wantEdge := func(spellings ...string) {
		if !slices.ContainsFunc(spellings, func(edge string) bool { return strings.Contains(graph, "\n"+edge+" .") }) {
			t.Errorf("%+v: the graph has no edge %s", q, spellings[0])
		}
	}
	if q.Ask == "path" {
		lines = []string{strings.Join(lines, ", ")}
	}
	lastDepth := 0
	for i, line := range lines {
		switch q.Ask {
		case "path", "paths":
			parts := strings.Split(line, ", ")
			for _, edge := range parts[1:] {
				wantEdge(edge)
			}
			lines[i] = fmt.Sprint(parts[0], " in ", len(parts)-1)
		case "tree":
			row := strings.Split(line, " ")
			depth, err := strconv.Atoi(row[1])
			if err != nil || depth < lastDepth {
				t.Errorf("%+v: %q follows depth %d", q, line, lastDepth)
			}
			if depth > 0 {
				wantEdge(row[2]+" "+row[3]+" "+row[0], row[0]+" "+row[3]+" "+row[2])
			}
			lines[i], lastDepth = row[0]+" at "+row[1], depth
		}
	}
	return slices.Sorted(slices.Values(lines))
}

func TestEveryFrontEndAgreesOnRandomPaths(t *testing.T) {
	t.Parallel()
	effort, _ := strconv.Atoi(os.Getenv("LCR_TEST_EFFORT"))
	for seed := range max(1, effort) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			random := rand.New(rand.NewPCG(uint64(seed), 1))
			const rdfType = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>"
			graph := "@prefix : <urn:x:> ."
			for i := range 3 * randomNodes {
				graph += fmt.Sprintf("\n:n%d :%c :n%d .", random.IntN(randomNodes), "pqr"[i%3], random.IntN(randomNodes))
				if i%4 == 0 {
					graph += fmt.Sprintf("\n:n%d %s :%c .", random.IntN(randomNodes), rdfType, "CD"[random.IntN(2)])
				}
			}
			folder := t.TempDir()
			save(t, folder, "graph.ttl", graph)
			frontEnds, results := startFrontEnds(t, folder, nil), map[string]int{}
			kinds := []string{"reachable", "path", "reach", "count", "between", "tree", "subgraph", "paths"}
			for i := range 8 * len(kinds) {
				q := randomQuestion(random, kinds[i%len(kinds)])
				var first []string
				for j, name := range slices.Sorted(maps.Keys(frontEnds)) {
					lines, err := frontEnds[name](q)
					got := withoutChoices(t, q, shortened(q, lines), strings.ReplaceAll(graph, ">", ""))
					if j == 0 {
						first = got
					}
					if err != nil || !slices.Equal(got, first) {
						t.Errorf("%s, %+v: got %q, %v; the first front end gave %q", name, q, got, err, first)
					}
				}
				results[q.Ask] += len(first)
			}
			for _, kind := range kinds {
				if results[kind] == 0 {
					t.Errorf("no %s had a result", kind)
				}
			}
		})
	}
}
