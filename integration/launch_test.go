package integration

import (
	"bufio"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"

	bolt "github.com/neo4j/neo4j-go-driver/v5/neo4j"
	"github.com/neo4j/neo4j-go-driver/v5/neo4j/config"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/integration/internal/jvmtest"
	"github.com/lcr-adapter/lcr-adapter/integration/internal/neo4jtest"
	"github.com/lcr-adapter/lcr-adapter/plugin/host"
)

func awaitEnd(t *testing.T, pid any) {
	t.Helper()
	eventually(t, func() error {
		// A process whose parent was killed may stay a zombie where nothing reaps it.
		if state, err := exec.Command("ps", "-o", "stat=", "-p", fmt.Sprint(pid)).Output(); err == nil && !strings.HasPrefix(string(state), "Z") {
			return fmt.Errorf("process %v lives on", pid)
		}
		return nil
	})
}

func TestMakeNeo4jLaunchesTheSidecarAndRestartsIt(t *testing.T) {
	sharedServer(t)
	address, err := neo4jtest.UnusedAddress()
	if err != nil {
		t.Fatal(err)
	}
	const password = `-a "quoted" \pass word`
	cmd := exec.Command("make", "--silent", "--directory", "..", "neo4j", "BOLT="+address)
	cmd.Env, cmd.SysProcAttr = append(os.Environ(), "LCR_NEO4J_PASSWORD="+password), &syscall.SysProcAttr{Setpgid: true}
	var log strings.Builder
	cmd.Stderr = &log
	output, err := cmd.StdoutPipe()
	if err := errors.Join(err, cmd.Start()); err != nil {
		t.Fatal(err)
	}
	defer func() {
		_ = syscall.Kill(-cmd.Process.Pid, syscall.SIGINT)
		if _ = cmd.Wait(); t.Failed() || strings.Contains(log.String(), password) {
			t.Errorf("its log:\n%s", &log)
		}
	}()
	if line, err := bufio.NewReader(output).ReadString('\n'); !strings.Contains(line, "ready at bolt://"+address) {
		t.Fatalf("it printed %q; %v", line, err)
	}
	driver, err := bolt.NewDriverWithContext("bolt://"+address, bolt.BasicAuth("neo4j", password, ""), func(c *config.Config) { c.TelemetryDisabled = true })
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = driver.Close(t.Context()) }()

	db := database{&neo4jtest.Server{Driver: driver}}
	db.insert(t, []adapter.Edge{edge("a", "T", "b")})
	db.wantSidecar(t, func() { db.wantReach(t, "a", "b", true, "T") })
	first := db.status(t)["pid"]
	if err := syscall.Kill(int(first.(int64)), syscall.SIGKILL); err != nil {
		t.Fatal(err)
	}
	awaitEnd(t, first)
	db.insert(t, []adapter.Edge{edge("b", "T", "c")})
	db.wantSidecar(t, func() { db.wantReach(t, "a", "c", true, "T") })
	db.reuseIDs(t)
	second := db.status(t)["pid"]
	if second == first {
		t.Error("the sidecar was not started again")
	}
	_ = syscall.Kill(-cmd.Process.Pid, syscall.SIGINT)
	awaitEnd(t, second)
}

// wantLanguage waits until a query that names no version of Cypher is planned in this one.
func (db database) wantLanguage(t *testing.T, version string) {
	t.Helper()
	eventually(t, func() error {
		result, err := bolt.ExecuteQuery(t.Context(), db.Driver, "EXPLAIN RETURN 1", nil, bolt.EagerResultTransformer)
		if err != nil {
			return err
		}
		if got := result.Summary.Plan().Arguments()["version"]; got != version {
			return fmt.Errorf("the default language is Cypher %v, want %s", got, version)
		}
		return nil
	})
}

func TestSharedServersUseCypher25(t *testing.T) {
	if !*newest {
		t.Skip("only -newest has Cypher 25")
	}
	emptyDatabase(t).wantLanguage(t, "25")
	withJar(t, (*jarServer).strict).wantLanguage(t, "25")
}

func TestJarOnTheNewestRelease(t *testing.T) {
	db := database{jvmtest.Need(t, func() (*neo4jtest.Server, error) {
		jar, err := neo4jtest.Jar(t.Context())
		if err != nil {
			return nil, err
		}
		return neo4jtest.Start(t.Context(), neo4jtest.Options{
			Newest: true, Plugins: []string{jar},
			Settings: []string{"lcr.sidecar.binary=" + binary(t), "lcr.sidecar.flags=--neo4j-key name", "lcr.sidecar.max_wait=60s"},
		})
	})}
	defer func() { _ = db.Close() }()
	db.awaitState(t, "ready")
	db.wantLanguage(t, "25")
	db.reuseIDs(t)
	db.clear(t)
	db.churnAndCompare(t, 20, 25)
	// A database that was upgraded keeps Cypher 5.
	db.run(t, "ALTER DATABASE neo4j SET DEFAULT LANGUAGE CYPHER 5", nil)
	db.wantLanguage(t, "5")
	db.churnAndCompare(t, 22, 10)
	db.run(t, "ALTER DATABASE neo4j SET DEFAULT LANGUAGE CYPHER 25", nil)
	db.wantLanguage(t, "25")
	status := db.status(t)
	if status["fallbackCalls"] != int64(0) || status["scans"] != int64(1) {
		t.Errorf("one scan and the journal should have done it all: %v\n%s", status, db.Log())
	}
	c := newChurn(21, 7)
	db.inTransaction(t, func(run runner) bool {
		run("MATCH (a:Node), (b:Node) WITH a, b LIMIT 1 CREATE (a)-[:A]->(b)", nil)
		for range 10 {
			c.compareWithCypher(t, run)
		}
		return false
	})
	if db.status(t)["fallbackCalls"] == int64(0) {
		t.Error("the fallback was not tried")
	}
	if err := db.Close(); err != nil {
		t.Error(err)
	}
	awaitEnd(t, status["pid"])
}

func TestServeRescansAServerWithoutTheJar(t *testing.T) {
	db := emptyDatabase(t)
	db.insert(t, []adapter.Edge{edge("a", "T", "b")})
	started := db.serve(t, host.Remote{Address: "unix:" + t.TempDir() + "/s"}, "--neo4j", db.URI(), "--neo4j-key", "name", "--refresh", "100ms")
	if err := started.WaitReady(t.Context()); err != nil {
		t.Fatal(err)
	}
	await := func(want string, good func(adapter.Status) bool) {
		t.Helper()
		eventually(t, func() error {
			status, err := started.Status(t.Context())
			if got := fmt.Sprint(askSet(t, started.Client, "a", "T*")); err != nil || got != want || !good(status) {
				return fmt.Errorf("a reaches %s, want %s; %+v, %w", got, want, status, err)
			}
			return nil
		})
	}
	db.insert(t, []adapter.Edge{edge("b", "T", "c")})
	await("[a b c]", func(s adapter.Status) bool { return s.Loads > 1 && s.SyncError == "" })

	// A scan that fails leaves the last graph, which grows older.
	db.run(t, "MATCH (c:Node {name: 'c'}) CREATE (c)-[:T]->(:Node)", nil)
	await("[a b c]", func(s adapter.Status) bool { return s.AgeSeconds > 1 && strings.Contains(s.SyncError, "missing key") })
	db.run(t, "MATCH (n:Node) WHERE n.name IS NULL SET n.name = 'd'", nil)
	await("[a b c d]", func(s adapter.Status) bool { return s.AgeSeconds < 1 && s.SyncError == "" })
}
