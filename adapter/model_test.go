package adapter_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/core"
)

// distances is the naive model. It works on names, so a node that the graph lacks
// needs no rule of its own: it is a node without edges.
func distances(edges []adapter.Edge, query adapter.Query, from string) map[string]int {
	avoided := func(node string) bool {
		return slices.ContainsFunc(query.Avoid, func(text string) bool { return strings.EqualFold(text, node) })
	}
	bound := len(edges) + 1
	if strings.ContainsAny(query.Path, "?1") {
		bound = 1
	}
	if query.MaxHops != nil {
		bound = min(bound, *query.MaxHops)
	}
	from = strings.ToLower(from)
	found := map[string]int{}
	if avoided(from) {
		return found
	}
	if strings.ContainsAny(query.Path, "*?") {
		found[from] = 0
	}
	for hops, level := 1, []string{from}; hops <= bound && len(level) > 0; hops++ {
		var next []string
		visit := func(node string) {
			if _, seen := found[node]; !seen && !avoided(node) {
				found[node] = hops
				next = append(next, node)
			}
		}
		for _, edge := range edges {
			if strings.Contains(query.Path, edge.Label) && slices.Contains(level, edge.From) {
				visit(edge.To)
			}
			if strings.Contains(query.Path, strings.ToUpper(edge.Label)) && slices.Contains(level, edge.To) {
				visit(edge.From)
			}
		}
		level = next
	}
	return found
}

func TestServiceAgreesWithTheModel(t *testing.T) {
	const known, named = 10, 13
	indexes := []core.Index{core.Auto, core.Pruned, core.LIPlus, core.LI, core.Views, core.Search, core.BFS}
	for seed := range 70 {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			random := rand.New(rand.NewPCG(uint64(seed), 0))
			pick := func(choices string) string { return string(choices[random.IntN(len(choices))]) }
			nodes := func(count int) (texts []string) {
				for range count {
					texts = append(texts, fmt.Sprint(pick("nN"), random.IntN(named)))
				}
				return texts
			}
			edges := make([]adapter.Edge, random.IntN(25))
			for i := range edges {
				edges[i] = adapter.Edge{From: fmt.Sprint("n", random.IntN(known)), Label: pick("abc"), To: fmt.Sprint("n", random.IntN(known))}
			}
			service := startReady(t, edgeSource(edges...), adapter.Options{Engine: core.Options{Index: indexes[seed%len(indexes)]}})
			for range 60 {
				query := adapter.Query{Path: pick("abx") + pick("bcA") + pick("**++?1"), Avoid: nodes(random.IntN(2) * random.IntN(3))}
				if random.IntN(3) == 0 {
					query.MaxHops = new(random.IntN(4))
				}
				sources, targets := nodes(random.IntN(5)), nodes(random.IntN(5))
				checkPairs(t, service, edges, query, sources, targets)
				checkSet(t, service, edges, query, adapter.Set{Nodes: sources, Backward: random.IntN(2) == 0}, named, random.IntN(4))
			}
		})
	}
}

func checkPairs(t *testing.T, service *adapter.Service, edges []adapter.Edge, query adapter.Query, sources, targets []string) {
	var pairs []adapter.Pair
	var want []bool
	connected := map[string]bool{}
	for _, from := range sources {
		for _, to := range targets {
			pair := adapter.Pair{From: from, To: to}
			length, joined := distances(edges, query, from)[strings.ToLower(to)]
			pairs, want = append(pairs, pair), append(want, joined)
			if joined {
				connected[strings.ToLower(from+" "+to)] = true
			}
			witness, _, err := service.Witness(t.Context(), query, pair)
			must(t, err)
			stray := slices.ContainsFunc(witness.Edges, func(edge adapter.Edge) bool { return !slices.Contains(edges, edge) })
			if witness.Found != joined || len(witness.Edges) != length || stray {
				t.Fatalf("%+v %v: witness %v, want found %v with %d edges of the graph", query, pair, witness, joined, length)
			}
		}
	}
	answers, _, err := service.Reachable(t.Context(), query, pairs)
	must(t, err)
	if !slices.Equal(answers, want) {
		t.Fatalf("%+v %v: got %v, want %v", query, pairs, answers, want)
	}
	var between []string
	summary, err := service.Between(t.Context(), query, sources, targets, 0, func(chunk []adapter.Pair) error {
		for _, pair := range chunk {
			between = append(between, pair.From+" "+pair.To)
		}
		return nil
	})
	must(t, err)
	slices.Sort(between)
	if !slices.Equal(between, slices.Sorted(maps.Keys(connected))) || summary.Count != len(between) || summary.Truncated {
		t.Fatalf("%+v between %v and %v: got %v and %+v, want %v", query, sources, targets, between, summary, connected)
	}
}

func checkSet(t *testing.T, service *adapter.Service, edges []adapter.Edge, query adapter.Query, set adapter.Set, named, limit int) {
	want := map[string]bool{}
	for i := range named {
		for _, given := range set.Nodes {
			candidate := fmt.Sprint("n", i)
			from, to := strings.ToLower(given), candidate
			if set.Backward {
				from, to = to, from
			}
			if _, joined := distances(edges, query, from)[to]; joined {
				want[candidate] = true
			}
		}
	}
	count, _, err := service.Count(t.Context(), query, set)
	must(t, err)
	if count != len(want) {
		t.Fatalf("%+v %+v: count %d, want %d", query, set, count, len(want))
	}
	truncated := limit > 0 && len(want) > limit
	if truncated {
		count = limit
	}
	summary, err := service.Reach(t.Context(), query, set, limit, func(nodes []string) error {
		for _, node := range nodes {
			if !want[node] {
				return fmt.Errorf("%+v %+v: %s is wrong or repeated", query, set, node)
			}
			delete(want, node)
			count--
		}
		return nil
	})
	must(t, err)
	if count != 0 || summary.Truncated != truncated {
		t.Fatalf("%+v %+v, limit %d: %d nodes too few, summary %+v", query, set, limit, count, summary)
	}
}
