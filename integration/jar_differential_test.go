package integration

import (
	"context"
	"fmt"
	"maps"
	"math/rand/v2"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	bolt "github.com/neo4j/neo4j-go-driver/v5/neo4j"
)

// A runner runs Cypher, each statement in a transaction of its own or all in one.
type runner func(cypher string, parameters map[string]any) [][]any

func (db database) runner(t *testing.T) runner {
	return func(cypher string, parameters map[string]any) [][]any { return db.run(t, cypher, parameters) }
}

// inTransaction commits what work does if it returns true, and rolls it back otherwise.
func (db database) inTransaction(t *testing.T, work func(runner) bool) {
	t.Helper()
	ctx := t.Context()
	session := db.Driver.NewSession(ctx, bolt.SessionConfig{DatabaseName: "neo4j"})
	defer func() { _ = session.Close(context.Background()) }()
	transaction, err := session.BeginTransaction(ctx)
	if err != nil {
		t.Fatal(err)
	}
	keep := work(func(cypher string, parameters map[string]any) (rows [][]any) {
		result, err := transaction.Run(ctx, cypher, parameters)
		records, err := bolt.CollectWithContext(ctx, result, err)
		if err != nil {
			t.Fatalf("%s: %v", cypher, err)
		}
		for _, record := range records {
			rows = append(rows, record.Values)
		}
		return rows
	})
	if keep {
		if err := transaction.Commit(ctx); err != nil {
			t.Fatal(err)
		}
	}
}

// A churn makes random writes among a few named nodes.
type churn struct {
	random *rand.Rand
	nodes  int
	types  []string
}

func newChurn(seed uint64, nodes int) *churn {
	return &churn{random: rand.New(rand.NewPCG(seed, 4)), nodes: nodes, types: []string{"A", "B", "odd `type`"}}
}

func (c *churn) name() string { return "n" + strconv.Itoa(c.random.IntN(c.nodes)) }

func (c *churn) write(run runner) {
	parameters := map[string]any{
		"a": c.name(), "b": c.name(), "type": c.types[c.random.IntN(len(c.types))], "skip": c.random.IntN(c.nodes), "most": c.nodes + c.nodes/3,
	}
	const link = "MERGE (a:Node {name: $a}) MERGE (b:Node {name: $b}) CREATE (a)-[r:$($type)]->(b)"
	switch kind := c.random.IntN(20); {
	case kind < 11:
		run(link, parameters)
	case kind < 13:
		run("MATCH (a)-[r]->(b) WITH a, r, b SKIP $skip LIMIT 1 CREATE (a)-[:$(type(r))]->(b)", parameters)
	case kind < 16:
		run("MATCH ()-[r]->() WITH r SKIP $skip LIMIT 1 DELETE r", parameters)
	case kind == 16:
		run("MATCH (a:Node {name: $a}) DETACH DELETE a", parameters)
	case kind == 17:
		run(link+" WITH r DELETE r", parameters)
	case kind == 18:
		run("MATCH (a:Node {name: $a}) OPTIONAL MATCH (b:Node {name: $b}) SET a.name = $b, b.name = $a", parameters)
	default:
		c.types = append(c.types[:3], "NEW"+strconv.Itoa(c.random.Int()))
		parameters["type"] = c.types[3]
		run(link, parameters)
	}
	// Cypher takes exponential time to find that a denser graph has no cycle.
	run("MATCH ()-[r]->() WITH r SKIP $most DELETE r", parameters)
}

func (c *churn) some(of []string, oneIn int) []string {
	return slices.DeleteFunc(slices.Clone(of), func(string) bool { return c.random.IntN(oneIn) != 0 })
}

// pattern draws the arguments of a call, and spells the same out as the types that may be followed each way.
func (c *churn) pattern(all []string) map[string]any {
	draw := func(oneIn int) (given, meant []string) {
		if c.random.IntN(5*oneIn) < 2 {
			return []string{"*"}, slices.Clone(all)
		}
		given = c.some(append([]string{"NEVER"}, c.types...), oneIn)
		return given, slices.Clone(given)
	}
	types, forward := draw(1 + c.random.IntN(2))
	config, backward := map[string]any{}, []string{}
	if c.random.IntN(3) == 0 {
		config["inverseTypes"], backward = draw(2)
	}
	switch direction := []string{"", "OUTGOING", "INCOMING", "BOTH"}[c.random.IntN(4)]; direction {
	case "":
	case "BOTH":
		forward = append(forward, backward...)
		config["direction"], backward = direction, slices.Clone(forward)
	case "INCOMING":
		forward, backward = backward, forward
		fallthrough
	default:
		config["direction"] = direction
	}
	excluded, avoided, least, most := []string{}, []string{}, c.random.IntN(2), 1000
	if c.random.IntN(4) == 0 {
		excluded = c.some(c.types, 3)
		config["excludeTypes"] = excluded
	}
	if c.random.IntN(4) == 0 {
		avoided = []string{c.name(), c.name()}
	}
	if c.random.IntN(4) == 0 {
		most = c.random.IntN(4)
		config["maxHops"] = most
	}
	config["minHops"] = least
	return map[string]any{
		"types": types, "config": config, "forward": forward, "backward": backward,
		"excluded": excluded, "avoided": avoided, "least": least, "most": most,
		"sources": []string{c.name(), c.name(), c.name(), c.name(), c.name()}[:c.random.IntN(6)], "targets": []string{c.name(), c.name(), c.name()},
	}
}

const (
	mayStep = `NOT type(r) IN $excluded AND NOT y.name IN $avoided AND
		(startNode(r) = x AND type(r) IN $forward OR endNode(r) = x AND type(r) IN $backward)`
	nativeDistances = `
		MATCH p = (a:Node) ((x)-[r]-(y) WHERE ` + mayStep + `)* (b) WHERE NOT a.name IN $avoided AND $least <= length(p) <= $most
		RETURN a.name, b.name, min(length(p))`
	withArguments = `WITH $config AS given
		WITH given {.*, avoid: COLLECT { MATCH (n:Node) WHERE n.name IN $avoided RETURN n }} AS config,
			COLLECT { UNWIND $sources AS name MATCH (n:Node {name: name}) RETURN n } AS sources,
			COLLECT { UNWIND $targets AS name MATCH (n:Node {name: name}) RETURN n } AS targets `
)

// compareWithCypher puts one random pattern to every call, and to Cypher's own paths.
func (c *churn) compareWithCypher(t *testing.T, run runner) {
	t.Helper()
	var all []string
	for _, row := range run("MATCH ()-[r]->() RETURN DISTINCT type(r)", nil) {
		all = append(all, row[0].(string))
	}
	parameters := c.pattern(append(all, "NEVER"))
	// Neo4j plans a query anew for each size of each list among its parameters, but not for a map's.
	ask := func(cypher string) [][]any {
		return run(strings.ReplaceAll(cypher, "$", "$all."), map[string]any{"all": parameters})
	}
	var distances, pairs, between, nodes [][]any
	reached := map[any]bool{}
	for _, row := range ask(nativeDistances) {
		distances, pairs = append(distances, append(row, true)), append(pairs, row[:2])
		if slices.Contains(parameters["sources"].([]string), row[0].(string)) {
			if reached[row[1]] = true; slices.Contains(parameters["targets"].([]string), row[1].(string)) {
				between = append(between, row[:2])
			}
		}
	}
	for name := range maps.Keys(reached) {
		nodes = append(nodes, []any{name})
	}
	for _, call := range []struct {
		cypher string
		want   [][]any
	}{
		{"MATCH (a:Node), (b:Node) WHERE lcr.reachable(a, b, $types, config) RETURN a.name, b.name", pairs},
		{`CALL lcr.pairs(COLLECT { MATCH (a:Node), (b:Node) RETURN [a, b] }, $types, config) YIELD source, target, reachable
			WHERE reachable RETURN source.name, target.name`, pairs},
		{"CALL lcr.between(sources, targets, $types, config) YIELD source, target RETURN source.name, target.name", between},
		{"CALL lcr.nodes(sources, $types, config) YIELD node RETURN node.name", nodes},
		{"RETURN lcr.count(sources, $types, config)", [][]any{{int64(len(nodes))}}},
		{`MATCH (a:Node), (b:Node) CALL lcr.path(a, b, $types, config) YIELD path
			WITH a, b, path, nodes(path) AS ns, relationships(path) AS rs
			RETURN a.name, b.name, length(path), ns[0] = a AND ns[-1] = b AND all(i IN range(0, size(rs) - 1) WHERE NOT rs[i] IN rs[..i] AND
				EXISTS { WITH ns[i] AS x, rs[i] AS r, ns[i + 1] AS y MATCH (x)-[s]-(y) WHERE s = r AND ` + mayStep + ` })`, distances},
	} {
		if got, want := sortedRows(ask(withArguments+call.cypher)), sortedRows(call.want); !reflect.DeepEqual(got, want) {
			t.Fatalf("%s\nwith %v\non %v\ngave %v\nwant %v", call.cypher, parameters, run("MATCH (a)-[r]->(b) RETURN a.name, type(r), b.name", nil), got, want)
		}
	}
}

func sortedRows(rows [][]any) (texts []string) {
	for _, row := range rows {
		texts = append(texts, fmt.Sprint(row))
	}
	slices.Sort(texts)
	return texts
}

// churnAndCompare writes in transactions of which some are rolled back, and compares after each.
func (db database) churnAndCompare(t *testing.T, seed uint64, rounds int) {
	t.Helper()
	c := newChurn(seed, 7)
	for range rounds {
		db.inTransaction(t, func(run runner) bool {
			for range 1 + c.random.IntN(4) {
				c.write(run)
			}
			return c.random.IntN(5) > 0
		})
		c.compareWithCypher(t, db.runner(t))
	}
}

func TestJarAgreesWithCypherThroughTheSidecar(t *testing.T) {
	s := withJar(t, (*jarServer).strict)
	for seed, flags := range [][]string{nil, {"--neo4j-key", "name", "--index", "views"}} {
		started := s.attach(t, flags...)
		s.churnAndCompare(t, uint64(seed), 100)
		if status := s.status(t); status["fallbackCalls"] != int64(0) || status["scans"] != int64(1) {
			t.Errorf("one scan and the journal should have done it all: %v", status)
		}
		started.kill()
	}
}

// Many rows make the jar fetch sets and answer from them, which a write must then outdate.
func TestJarAgreesWithCypherOnManyRows(t *testing.T) {
	s := withJar(t, (*jarServer).strict)
	random := rand.New(rand.NewPCG(5, 5))
	s.insert(t, randomEdges(random, 400, 1100, "A", "B", "C"))
	started := s.attach(t)
	const rows = 400 * 60
	for round := range 4 {
		parameters := map[string]any{"some": fmt.Sprintf("n%d", 1+round%3), "types": []string{"A", "B"}}
		const ends = "MATCH (a:Node) WHERE a.name STARTS WITH $some WITH a ORDER BY a.name LIMIT 60 "
		for _, test := range [][2]string{
			{"MATCH (b:Node) WITH a, b WHERE lcr.reachable(a, b, $types)", "MATCH (a)-[:A|B*0..]->(b) WITH DISTINCT a, b"},
			{"MATCH (b:Node) WITH a, b WHERE lcr.reachable(b, a, $types, {minHops: 1})", "MATCH (a)<-[:A|B*]-(b) WITH DISTINCT a, b"},
			{"MATCH (b:Node) WITH a, b ORDER BY rand() WHERE lcr.reachable(a, b, ['*'], {excludeTypes: 'A'})", "MATCH (a)-[:B|C*0..]->(b) WITH DISTINCT a, b"},
		} {
			got, want := s.run(t, ends+test[0]+" RETURN a.name, b.name", parameters), s.run(t, ends+test[1]+" RETURN a.name, b.name", parameters)
			if len(want) < rows/20 || !slices.Equal(sortedRows(got), sortedRows(want)) {
				t.Fatalf("round %d: %s gave %d rows, and Cypher %d", round, test[0], len(got), len(want))
			}
		}
		s.run(t, "MATCH ()-[r]->() WITH r LIMIT 40 DELETE r", nil)
		s.insert(t, randomEdges(random, 400, 40, "A", "B", "C"))
	}
	status, err := started.Status(t.Context())
	if asked := status.Answered.View + status.Answered.Landmarks + status.Answered.Search; err != nil || asked > 12*rows/4 {
		t.Errorf("%d of about %d rows went to the sidecar; %v", asked, 12*rows, err)
	}
}
