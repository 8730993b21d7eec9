package integration

import (
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/plugin/host"
)

// asNeo4j turns the names in a real graph's files into keys and relationship types.
var asNeo4j = strings.NewReplacer("<urn:v:", "v", "<urn:p:", "P", ">", "")

func TestDumpAndNeo4jGiveTheSameAnswers(t *testing.T) {
	dump := filepath.Join(graphsFolder(t), "robots.nt.gz")
	queries := readGzip(t, filepath.Join(graphsFolder(t), "robots.mixed.tsv.gz"))
	db := emptyDatabase(t)
	var edges []adapter.Edge
	for _, triple := range lines(asNeo4j.Replace(readGzip(t, dump))) {
		terms := strings.Fields(triple)
		edges = append(edges, edge(terms[0], terms[1], terms[2]))
	}
	db.insert(t, edges)

	databaseFlags := []string{"--neo4j", db.URI(), "--neo4j-key", "name"}
	fromDump := launch(t, host.Config{Flags: []string{"--data", dump}})
	fromNeo4j := launch(t, host.Config{Flags: databaseFlags, Env: []string{"LCR_NEO4J_PASSWORD=" + db.Password}})

	t.Run("pairs from the dump", func(t *testing.T) {
		wantAnswers(t, queries, askPairs(t, fromDump, queries))
	})
	t.Run("pairs from Neo4j", func(t *testing.T) {
		wantAnswers(t, queries, askPairs(t, fromNeo4j, asNeo4j.Replace(queries)))
	})
	t.Run("pairs from Neo4j by reach", func(t *testing.T) {
		arguments := append([]string{"reach", "--batch", "-"}, databaseFlags...)
		wantAnswers(t, queries, command{arguments: arguments, input: asNeo4j.Replace(queries), password: db.Password}.succeed(t))
	})
	t.Run("sets", func(t *testing.T) {
		for _, query := range lines(queries)[:100] {
			columns, renamed := strings.Split(query, "\t"), strings.Split(asNeo4j.Replace(query), "\t")
			types := strings.Trim(renamed[2], "()*")
			want := db.column(t, "MATCH (:Node {name: $from})-[:"+types+"*0..]->(t) WITH DISTINCT t RETURN t.name",
				map[string]any{"from": renamed[0]})
			if got := askSet(t, fromDump, columns[0], columns[2]); !slices.Equal(got, want) {
				t.Fatalf("%s: the dump gives %v, Cypher %v", query, got, want)
			}
			if got := askSet(t, fromNeo4j, renamed[0], renamed[2]); !slices.Equal(got, want) {
				t.Fatalf("%s: the scan gives %v, Cypher %v", query, got, want)
			}
		}
	})
}

func TestHostLearnsWhyTheScanFailed(t *testing.T) {
	db := sharedServer(t)
	client, err := host.Launch(t.Context(), host.Config{
		Binary: binary(t),
		Flags:  []string{"--neo4j", db.URI(), "--neo4j-database", "nowhere"},
		Env:    []string{"LCR_NEO4J_PASSWORD=" + db.Password},
	})
	if err == nil {
		defer func() { _ = client.Close() }()
		err = client.WaitReady(t.Context())
	}
	if err == nil || !strings.Contains(err.Error(), `database "nowhere" does not exist`) {
		t.Errorf("error = %v", err)
	}
}

func launch(t *testing.T, config host.Config) *host.Client {
	t.Helper()
	config.Binary = binary(t)
	client, err := host.Launch(t.Context(), config)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := client.Close(); err != nil {
			t.Error(err)
		}
	})
	if err := client.WaitIndexed(t.Context()); err != nil {
		t.Fatal(err)
	}
	return client
}

// askPairs sends one batch for each path, and returns the answers in the file's order.
func askPairs(t *testing.T, client *host.Client, queries string) string {
	t.Helper()
	asked := lines(queries)
	pairs, places := map[string][]adapter.Pair{}, map[string][]int{}
	for i, query := range asked {
		columns := strings.Split(query, "\t")
		path := columns[2]
		pairs[path] = append(pairs[path], adapter.Pair{From: columns[0], To: columns[1]})
		places[path] = append(places[path], i)
	}
	answers := make([]string, len(asked))
	for path, batch := range pairs {
		reachable, _, err := client.Reachable(t.Context(), adapter.Query{Path: path}, batch)
		if err != nil {
			t.Fatal(err)
		}
		for i, answer := range reachable {
			answers[places[path][i]] = strconv.FormatBool(answer)
		}
	}
	return strings.Join(answers, "\n")
}

// askSet returns the reached nodes by their names in Neo4j, sorted.
func askSet(t *testing.T, client *host.Client, from, path string) []string {
	t.Helper()
	var reached []string
	_, err := client.Reach(t.Context(), adapter.Query{Path: path}, adapter.Set{Nodes: []string{from}}, 0, func(nodes []string) error {
		for _, node := range nodes {
			reached = append(reached, asNeo4j.Replace(node))
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	slices.Sort(reached)
	return reached
}
