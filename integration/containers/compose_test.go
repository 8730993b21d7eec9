package containers

import (
	"encoding/json"
	"fmt"
	"net/http"
	"os"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials/insecure"
	"google.golang.org/grpc/health/grpc_health_v1"

	"github.com/lcr-adapter/lcr-adapter/integration/internal/neo4jtest"
)

var services = []string{"neo4j", "seed", "sidecar"}

func TestThereIsNoDefaultPassword(t *testing.T) {
	s := newStack(t)
	s.password = ""
	if output, err := s.compose(t.Context(), "config"); err == nil || !strings.Contains(output, "choose a password") {
		t.Errorf("without a password: %v\n%s", err, output)
	}
}

// Each step goes on from the one before, since a start of Neo4j is dear.
func TestCompose(t *testing.T) {
	s := newStack(t)
	s.up(t)
	for _, step := range []struct {
		name string
		run  func(*testing.T)
	}{
		{"start", s.start},
		{"README", s.readme},
		{"write and read back", s.writeAndReadBack},
		{"load and sync", s.loadAndSync},
		{"published ports", s.publishedPorts},
		{"confinement", s.confinement},
		{"plugins under the Helm chart", s.pluginsUnderHelm},
		{"kill the sidecar", s.killSidecar},
		{"stop the sidecar", s.stopSidecar},
		{"kill Neo4j", s.killNeo4j},
		{"seed once", s.seedOnce},
	} {
		if !t.Run(step.name, step.run) {
			return
		}
	}
}

func (s *stack) start(t *testing.T) {
	for _, service := range services {
		s.awaitHealth(t, service)
	}
	// An image of a later release than 5.26 has fleet settings, which must be off too.
	if err := (&neo4jtest.Server{Driver: s.driver}).CheckReportingOff(t.Context()); err != nil {
		t.Fatal(err)
	}
}

func (s *stack) readme(t *testing.T) {
	text, err := os.ReadFile("../../README.md")
	block := regexp.MustCompile("(?s)```cypher\n(.*?)```").FindSubmatch(text)
	if err != nil || block == nil {
		t.Fatalf("the README has no Cypher: %v", err)
	}
	s.expectFromSidecar(t, string(block[1]), "Handbook", "Roadmap", "Runbook")
	if shown := s.do(t, "exec", s.container(t, "seed"), "cypher-shell", "-a", "bolt://neo4j:7687", "-u", "neo4j", string(block[1])); !strings.Contains(shown, "Roadmap") {
		t.Errorf("cypher-shell showed %q", shown)
	}
}

func (s *stack) writeAndReadBack(t *testing.T) {
	const (
		ends   = "MATCH (ann:User {name: 'ann'}), (finance:Group {name: 'finance'}), (payroll:Document {name: 'payroll'}) "
		mayAnn = ends + "CALL lcr.pairs([[ann, payroll]], ['MEMBER_OF', 'CAN_READ']) YIELD reachable RETURN reachable"
	)
	for range 5 {
		s.run(t, ends+"CREATE (ann)-[:MEMBER_OF]->(finance)")
		s.expectFromSidecar(t, mayAnn, "true")
		s.run(t, ends+"MATCH (ann)-[r:MEMBER_OF]->(finance) DELETE r")
		s.expectFromSidecar(t, mayAnn, "false")
	}
}

func (s *stack) loadAndSync(t *testing.T) {
	s.run(t, "UNWIND range(0, 2002) AS id CREATE (:Point {id: id})")
	s.addEdges(t, 1)
	s.expectFromSidecar(t, countByCall, s.changeGraph(t, 2)...)
	if scans := s.status(t, "scans"); scans != "1" {
		t.Errorf("the sidecar scanned %s times", scans)
	}
}

func (s *stack) get(t *testing.T, port, path string, into any) {
	t.Helper()
	request, err := http.NewRequestWithContext(t.Context(), http.MethodGet, "http://"+s.ports[port]+path, nil)
	if err != nil {
		t.Fatal(err)
	}
	request.Header.Set("Accept", "application/json")
	if token := os.Getenv("LCR_TOKEN"); token != "" && port == "HTTP_PORT" {
		request.Header.Set("Authorization", "Bearer "+token)
	}
	reply, err := http.DefaultClient.Do(request)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = reply.Body.Close() }()
	if err := json.NewDecoder(reply.Body).Decode(into); err != nil || reply.StatusCode != http.StatusOK {
		t.Fatalf("GET %s: %s, %v", path, reply.Status, err)
	}
}

func (s *stack) publishedPorts(t *testing.T) {
	var status struct{ Edges int }
	s.get(t, "HTTP_PORT", "/v1/status", &status)
	s.expect(t, "MATCH (a)-[r]->(b) RETURN count(DISTINCT [a, type(r), b])", strconv.Itoa(status.Edges))

	// Neo4j's browser connects to the address that it reads here.
	var discovery struct {
		Bolt string `json:"bolt_direct"`
	}
	s.get(t, "BROWSER_PORT", "/", &discovery)
	if want := "bolt://" + s.ports["BOLT_PORT"]; discovery.Bolt != want {
		t.Errorf("Neo4j advertises %s, want %s", discovery.Bolt, want)
	}

	connection, err := grpc.NewClient("passthrough:"+s.ports["GRPC_PORT"], grpc.WithTransportCredentials(insecure.NewCredentials()))
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = connection.Close() }()
	health, err := grpc_health_v1.NewHealthClient(connection).Check(t.Context(), &grpc_health_v1.HealthCheckRequest{})
	if health.GetStatus() != grpc_health_v1.HealthCheckResponse_SERVING {
		t.Errorf("gRPC health: %v, %v", health, err)
	}
}

func (s *stack) confinement(t *testing.T) {
	s.expect(t, `SHOW SETTINGS 'dbms.usage_report.enabled', 'client.allow_telemetry', 'server.bolt.telemetry.enabled' YIELD value`, "false", "false", "false")
	published := 0
	for _, service := range services {
		for mapping := range strings.Lines(s.do(t, "port", s.container(t, service))) {
			if published++; !strings.Contains(mapping, "-> 127.0.0.1:") {
				t.Errorf("%s publishes %s", service, mapping)
			}
		}
		image := s.inspect(t, service, "{{.Image}}")
		if strings.Contains(s.log(t, service)+s.do(t, "image", "inspect", image)+s.do(t, "history", "--no-trunc", image), s.password) {
			t.Errorf("the password is in the log or the image of %s", service)
		}
	}
	if published != len(s.ports) {
		t.Errorf("%d ports are published, want %d", published, len(s.ports))
	}

	var user string
	var size int
	facts := s.do(t, "image", "inspect", "--format", "{{.Config.User}} {{.Size}}", s.inspect(t, "sidecar", "{{.Image}}"))
	if _, err := fmt.Sscan(facts, &user, &size); err != nil || user != "65532:65532" || size > 60e6 && os.Getenv("RUNTIME_IMAGE") == "" {
		t.Errorf("the user and size of the sidecar's image: %s, %v", facts, err)
	}
	t.Logf("the sidecar's image takes %d MB", size/1e6)
}
