package integration

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/integration/internal/neo4jtest"
)

func TestReachFromNeo4j(t *testing.T) {
	db := emptyDatabase(t)
	db.insert(t, []adapter.Edge{
		edge("ann", "MEMBER_OF", "staff"), edge("staff", "CAN READ", "handbook"), edge("bob", "KNOWS", "ann"),
	})
	ids := db.run(t, "MATCH (a {name: 'bob'}), (b {name: 'ann'}) RETURN elementId(a), elementId(b)", nil)[0]
	const access = "(MEMBER_OF|`CAN READ`)*"
	keyed := func(arguments ...string) []string {
		return append([]string{"reach", "--neo4j", db.URI(), "--neo4j-key", "name"}, arguments...)
	}

	for _, test := range []struct {
		name      string
		arguments []string
		want      []string
		warning   string
	}{
		{"true", keyed("--from", "ann", "--to", "handbook", "--path", access), []string{"true"}, ""},
		{"false", keyed("--from", "bob", "--to", "handbook", "--path", access), []string{"false"}, ""},
		{"set", keyed("--to", "handbook", "--path", access), []string{"ann", "handbook", "staff"}, ""},
		{"types", keyed("--neo4j-types", "KNOWS,MEMBER_OF", "--from", "bob", "--path", "(KNOWS|MEMBER_OF|`CAN READ`)+"), []string{"ann", "staff"}, "CAN READ"},
		{"unknown node", keyed("--from", "nobody", "--to", "ann", "--path", access), []string{"false"}, "nobody"},
		{"element ids over TLS", []string{
			"reach", "--neo4j", "neo4j+s://" + db.Address, "--neo4j-ca-file", db.CAFile, "--neo4j-database", "neo4j",
			"--from", ids[0].(string), "--path", "KNOWS+",
		}, []string{ids[1].(string)}, ""},
	} {
		t.Run(test.name, func(t *testing.T) {
			stdout, stderr, status := command{arguments: test.arguments, password: db.Password}.run(t)
			got := lines(stdout)
			if slices.Sort(got); status != 0 || !slices.Equal(got, test.want) || !strings.Contains(stderr, test.warning) {
				t.Errorf("status %d, output %q, messages %q; want %q and a message with %q", status, got, stderr, test.want, test.warning)
			}
		})
	}
}

func TestReachReportsNeo4jFailures(t *testing.T) {
	db := emptyDatabase(t)
	db.run(t, "CREATE ({name: 'twin'})-[:R]->({name: 'twin'})", nil)
	closed, err := neo4jtest.UnusedAddress()
	if err != nil {
		t.Fatal(err)
	}
	for _, test := range []struct{ uri, password, want string }{
		{db.URI(), "not-this-one", "wrong password"},
		{"bolt://" + closed, db.Password, "unreachable"},
		{db.URI(), db.Password, "duplicate key"},
		{"bolt://neo4j:" + db.Password + "@" + db.Address, db.Password, "must not hold"},
	} {
		stdout, stderr, status := command{
			arguments: []string{"reach", "--neo4j", test.uri, "--neo4j-key", "name", "--from", "twin", "--path", "R*"},
			password:  test.password,
		}.run(t)
		if status != 1 || stdout != "" || !strings.Contains(stderr, test.want) || strings.Contains(stderr, test.password) {
			t.Errorf("status %d, output %q, messages %q; want status 1 and %q, without the password", status, stdout, stderr, test.want)
		}
	}
}

func TestSnapshotOfADatabaseAnswersWithoutIt(t *testing.T) {
	db := emptyDatabase(t)
	db.insert(t, []adapter.Edge{edge("ann", "MEMBER OF", "staff"), edge("staff", "CAN_READ", "handbook")})
	file := filepath.Join(t.TempDir(), "graph.lcr")
	load := exec.Command(binary(t), "load", "--neo4j", db.URI(), "--neo4j-key", "name", "-o", file)
	load.Env = append(os.Environ(), "LCR_NEO4J_PASSWORD="+db.Password)
	if output, err := load.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	output, err := exec.Command(binary(t), "reach", "--data", file, "--from", "ann", "--path", "(`MEMBER OF`|CAN_READ)+", "--count").Output()
	if err != nil || string(output) != "2\n" {
		t.Errorf("got %q, %v", output, err)
	}
}
