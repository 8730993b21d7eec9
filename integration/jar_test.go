package integration

import (
	"bytes"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/lcr-adapter/lcr-adapter/integration/internal/jvmtest"
	"github.com/lcr-adapter/lcr-adapter/integration/internal/neo4jtest"
	"github.com/lcr-adapter/lcr-adapter/integration/internal/sidecartest"
	"github.com/lcr-adapter/lcr-adapter/plugin/host"
)

// A jarServer is a Neo4j with the jar. It attaches, with a token and over TLS, to
// whatever sidecar a test starts at its sidecar address.
type jarServer struct {
	database
	folder, sidecarAddress, token string
	settings                      []string
}

var startJarServer = sync.OnceValues(func() (*jarServer, error) {
	ctx := context.Background()
	jar, err := neo4jtest.Jar(ctx)
	if err != nil {
		return nil, err
	}
	s := &jarServer{token: rand.Text()}
	if s.folder, err = os.MkdirTemp("", "lcr-attach-"); err != nil {
		return nil, err
	}
	sidecartest.AfterAll(func() error { return os.RemoveAll(s.folder) })
	_, certificateErr := neo4jtest.WriteCertificate(s.folder)
	s.sidecarAddress, err = neo4jtest.UnusedAddress()
	if err := errors.Join(err, certificateErr, os.WriteFile(s.file("token"), []byte("\ufeff"+s.token+"\r\n"), 0o600)); err != nil {
		return nil, err
	}
	s.settings = s.strict()
	if s.Server, err = neo4jtest.Start(ctx, neo4jtest.Options{Newest: *newest, Plugins: []string{jar}, Settings: s.settings}); err != nil {
		return nil, err
	}
	sidecartest.AfterAll(s.Close)
	return s, nil
})

func (s *jarServer) file(name string) string { return filepath.Join(s.folder, name) }

func (s *jarServer) attached(more ...string) []string {
	return append(more, "dbms.cypher.min_replan_interval=1h", "lcr.journal.size=512KiB", "lcr.sidecar.address="+s.sidecarAddress, "lcr.sidecar.tls=true",
		"lcr.sidecar.token_file="+s.file("token"), "lcr.sidecar.ca_file="+s.file("public.crt"))
}

// strict leaves every answer to the sidecar, and gives it all the time that it needs.
func (s *jarServer) strict() []string {
	return s.attached("lcr.fallback=false", "lcr.sidecar.max_wait=60s")
}

func (s *jarServer) lenient() []string { return s.attached("lcr.sidecar.timeout=2s") }

// withJar returns the server with an empty database, after a restart if it has other settings.
func withJar(t *testing.T, settings func(*jarServer) []string) *jarServer {
	t.Helper()
	s := jvmtest.Need(t, startJarServer)
	if !slices.Equal(s.settings, settings(s)) {
		s.restart(t, settings(s))
	}
	s.clear(t)
	return s
}

func (s *jarServer) restart(t *testing.T, settings []string) {
	t.Helper()
	s.settings = settings
	if err := s.Restart(t.Context(), settings...); err != nil {
		t.Fatal(err)
	}
}

// A sidecar is a running `lcr-adapter serve`.
type sidecar struct {
	*host.Client
	process *os.Process
	// stop sends a signal, and waits for the process to end.
	stop func(os.Signal)
}

func (s sidecar) kill() { s.stop(os.Kill) }

// attach starts a sidecar on the server's database, and returns once the jar sees it follow the journal.
func (s *jarServer) attach(t *testing.T, flags ...string) sidecar {
	t.Helper()
	started := s.serve(t, append([]string{"--neo4j", s.URI()}, flags...)...)
	s.awaitState(t, "ready")
	return started
}

func (s *jarServer) serve(t *testing.T, flags ...string) sidecar {
	t.Helper()
	flags = append(flags, "--token-file", s.file("token"), "--tls-cert", s.file("public.crt"), "--tls-key", s.file("private.key"))
	return s.database.serve(t, host.Remote{Address: s.sidecarAddress, Token: s.token, TLS: true, CAFile: s.file("public.crt")}, flags...)
}

func (db database) serve(t *testing.T, remote host.Remote, flags ...string) sidecar {
	t.Helper()
	cmd := exec.Command(binary(t), append([]string{"serve", "--http", "off", "--grpc", remote.Address}, flags...)...)
	var log bytes.Buffer
	cmd.Env, cmd.Stderr = append(os.Environ(), "LCR_NEO4J_PASSWORD="+db.Password), &log
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	started := sidecar{process: cmd.Process}
	wait := sync.OnceFunc(func() {
		_ = cmd.Wait()
		t.Logf("the sidecar's log:\n%s", &log)
	})
	started.stop = func(signal os.Signal) {
		_ = cmd.Process.Signal(signal)
		wait()
	}
	t.Cleanup(started.kill)
	eventually(t, func() (err error) {
		started.Client, err = host.Attach(t.Context(), remote)
		return err
	})
	t.Cleanup(func() { _ = started.Close() })
	return started
}

func eventually(t *testing.T, check func() error) {
	t.Helper()
	for deadline := time.Now().Add(60 * time.Second); ; time.Sleep(20 * time.Millisecond) {
		if err := check(); err == nil {
			return
		} else if time.Now().After(deadline) {
			t.Fatal(err)
		}
	}
}

// status returns the row of lcr.status().
func (db database) status(t *testing.T) map[string]any {
	t.Helper()
	return db.run(t, `CALL lcr.status() YIELD state, problem, connection, pid, version, lag, scans, sidecarCalls, fallbackCalls, lastFallback
		RETURN {state: state, problem: problem, connection: connection, pid: pid, version: version, lag: lag, scans: scans,
			sidecarCalls: sidecarCalls, fallbackCalls: fallbackCalls, lastFallback: lastFallback}`, nil)[0][0].(map[string]any)
}

func (db database) awaitState(t *testing.T, want string) {
	t.Helper()
	eventually(t, func() error {
		if status := db.status(t); status["state"] != want {
			return fmt.Errorf("the status is %v, want the state %s", status, want)
		}
		return nil
	})
}

const reachesByName = "MATCH (a:Node {name: $from}), (b:Node {name: $to}) RETURN lcr.reachable(a, b, $types)"

func (db database) wantReach(t *testing.T, from, to string, want bool, types ...string) {
	t.Helper()
	if got := db.run(t, reachesByName, map[string]any{"from": from, "to": to, "types": types})[0][0]; got != want {
		t.Fatalf("%s reaches %s over %v: got %v", from, to, types, got)
	}
}

func (db database) wantError(t *testing.T, cypher, phrase string) {
	t.Helper()
	if rows, err := db.Run(t.Context(), cypher, nil); err == nil || !strings.Contains(err.Error(), phrase) {
		t.Errorf("%s: got %v, %v; want an error with %q", cypher, rows, err, phrase)
	}
}
