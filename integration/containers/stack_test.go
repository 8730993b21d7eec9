package containers

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/neo4j/neo4j-go-driver/v5/neo4j"
	"github.com/neo4j/neo4j-go-driver/v5/neo4j/config"

	"github.com/lcr-adapter/lcr-adapter/integration/internal/neo4jtest"
)

const patience = 2 * time.Minute

// A stack is a compose project of its own, on free ports.
type stack struct {
	engine, project, password string
	// ports holds the published addresses, by the variable that sets the port.
	ports  map[string]string
	driver neo4j.DriverWithContext
}

func newStack(t *testing.T) *stack {
	t.Helper()
	s := &stack{engine: os.Getenv("LCR_TEST_ENGINE"), project: "lcrtest" + strings.ToLower(rand.Text()[:8]), password: rand.Text(), ports: map[string]string{}}
	if s.engine == "" || os.Getenv("LCR_TEST_COMPOSE") == "" {
		t.Skip(`"make test-containers" runs this test`)
	}
	for _, variable := range []string{"BOLT_PORT", "BROWSER_PORT", "HTTP_PORT", "GRPC_PORT"} {
		address, err := neo4jtest.UnusedAddress()
		if err != nil {
			t.Fatal(err)
		}
		s.ports[variable] = address
	}
	return s
}

// compose sets every variable of the file but the images', so that a developer's .env plays no part.
func (s *stack) compose(ctx context.Context, args ...string) (string, error) {
	words := append(strings.Fields(os.Getenv("LCR_TEST_COMPOSE")), "--project-name", s.project, "--file", "docker-compose.yml")
	cmd := exec.CommandContext(ctx, words[0], append(words[1:], args...)...)
	cmd.Dir, cmd.WaitDelay = "../..", time.Second
	cmd.Env = append(os.Environ(), "LCR_NEO4J_PASSWORD="+s.password, "LCR_TOKEN="+os.Getenv("LCR_TOKEN"), "LCR_NEO4J_KEY=")
	for variable, address := range s.ports {
		_, port, _ := net.SplitHostPort(address)
		cmd.Env = append(cmd.Env, variable+"="+port)
	}
	output, err := cmd.CombinedOutput()
	return string(output), err
}

func (s *stack) up(t *testing.T) {
	t.Helper()
	t.Cleanup(func() {
		if output, err := s.compose(context.Background(), "down", "--volumes", "--rmi", "local", "--timeout", "0"); err != nil {
			t.Errorf("compose down: %v\n%s", err, output)
		}
	})
	t.Cleanup(func() {
		for _, service := range services {
			if t.Failed() {
				t.Logf("the log of %s:\n%s", service, s.log(t, service))
			}
		}
	})
	for _, args := range [][]string{{"build"}, {"up", "--detach"}} {
		limit := map[string]time.Duration{"build": 15 * time.Minute, "up": 2 * patience}[args[0]]
		ctx, cancel := context.WithTimeout(t.Context(), limit)
		start := time.Now()
		output, err := s.compose(ctx, args...)
		if cancel(); err != nil {
			t.Fatalf("compose %s: %v\n%s", args[0], err, output)
		}
		t.Logf("compose %s took %v", args[0], time.Since(start).Round(time.Second))
	}
	var err error
	s.driver, err = neo4j.NewDriverWithContext("bolt://"+s.ports["BOLT_PORT"], neo4j.BasicAuth("neo4j", s.password, ""),
		func(c *config.Config) { c.TelemetryDisabled = true })
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = s.driver.Close(context.Background()) })
}

// try runs the engine's command, and returns its standard output.
func (s *stack) try(args ...string) (string, error) {
	output, err := exec.Command(s.engine, args...).Output()
	if exit := new(exec.ExitError); errors.As(err, &exit) {
		err = fmt.Errorf("%s %s: %w\n%s%s", s.engine, args[0], err, output, exit.Stderr)
	}
	return strings.TrimSpace(string(output)), err
}

func (s *stack) do(t *testing.T, args ...string) string {
	t.Helper()
	output, err := s.try(args...)
	if err != nil {
		t.Fatal(err)
	}
	return output
}

func (s *stack) container(t *testing.T, service string) string {
	t.Helper()
	return s.do(t, "ps", "--all", "--quiet", "--filter", "label=com.docker.compose.project="+s.project, "--filter", "label=com.docker.compose.service="+service)
}

func (s *stack) inspect(t *testing.T, service, template string) string {
	t.Helper()
	return s.do(t, "inspect", "--format", template, s.container(t, service))
}

func (s *stack) log(t *testing.T, service string) string {
	t.Helper()
	output, _ := exec.Command(s.engine, "logs", s.container(t, service)).CombinedOutput() // A failure shows in the output.
	return string(output)
}

// health runs the service's check. Podman leaves its timing to systemd, which may be absent.
func (s *stack) health(t *testing.T, service string) error {
	t.Helper()
	if strings.HasSuffix(s.engine, "podman") {
		_, err := s.try("healthcheck", "run", s.container(t, service))
		return err
	}
	if status := s.inspect(t, service, "{{.State.Health.Status}}"); status != "healthy" {
		return fmt.Errorf("%s is %s", service, status)
	}
	return nil
}

func (s *stack) awaitHealth(t *testing.T, service string) {
	t.Helper()
	eventually(t, func() error {
		if state := s.inspect(t, service, "{{.State.Status}} after {{.RestartCount}} restarts"); state != "running after 0 restarts" {
			t.Fatalf("%s is %s", service, state)
		}
		return s.health(t, service)
	})
}

func eventually(t *testing.T, check func() error) {
	t.Helper()
	deadline := time.Now().Add(patience)
	for err := check(); err != nil; err = check() {
		if time.Now().After(deadline) {
			t.Fatalf("still after %v: %v", patience, err)
		}
		time.Sleep(time.Second)
	}
}
