package neo4jtest

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"time"

	"github.com/neo4j/neo4j-go-driver/v5/neo4j"
	"github.com/neo4j/neo4j-go-driver/v5/neo4j/config"
)

const startTimeout = 4 * time.Minute

const settings = `server.default_listen_address=127.0.0.1
server.default_advertised_address=127.0.0.1
server.bolt.enabled=true
server.bolt.listen_address=%[1]s
server.bolt.advertised_address=%[1]s
server.bolt.tls_level=OPTIONAL
server.bolt.telemetry.enabled=false
server.http.enabled=false
server.https.enabled=false
server.memory.pagecache.size=512m
dbms.usage_report.enabled=false
dbms.security.auth_enabled=true
dbms.ssl.policy.bolt.enabled=true
dbms.ssl.policy.bolt.base_directory=.
dbms.ssl.policy.bolt.client_auth=NONE
db.tx_log.preallocate=false
`

// A Server is a running Neo4j whose administrator is the user "neo4j".
type Server struct {
	// Address is the host and port of Bolt.
	Address  string
	Password string
	// CAFile is the server's self-signed certificate.
	CAFile string
	// Driver is logged in as the administrator.
	Driver neo4j.DriverWithContext

	home    string
	process *process
}

// Start returns a server with an empty database. The caller must Close it.
func Start(ctx context.Context) (*Server, error) {
	// macOS has a java command even when no Java is installed, so it must be run.
	if err := exec.CommandContext(ctx, "java", "-version").Run(); err != nil {
		return nil, fmt.Errorf("%w: %w", ErrUnavailable, err)
	}
	jars, err := classPath(ctx)
	if err != nil {
		return nil, err
	}
	home, err := os.MkdirTemp("", "lcr-neo4j-")
	if err != nil {
		return nil, err
	}
	s := &Server{home: home, Password: rand.Text()}
	if err := s.start(ctx, jars); err != nil {
		return nil, errors.Join(fmt.Errorf("start Neo4j: %w", err), s.Close())
	}
	return s, nil
}

func (s *Server) start(ctx context.Context, jars string) (err error) {
	if s.Address, err = UnusedAddress(); err != nil {
		return err
	}
	if s.CAFile, err = WriteCertificate(s.home); err != nil {
		return err
	}
	if err := os.WriteFile(filepath.Join(s.home, "neo4j.conf"), fmt.Appendf(nil, settings, s.Address), 0o600); err != nil {
		return err
	}
	if s.process, err = startProcess(s.home, jars); err != nil {
		return err
	}
	if err := s.setPassword(ctx); err != nil {
		return fmt.Errorf("%w\n%s", err, s.process.output())
	}
	s.Driver, err = s.connect(s.Password)
	return err
}

// setPassword waits for the server, then replaces the password of a new store.
func (s *Server) setPassword(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, startTimeout)
	defer cancel()
	driver, err := s.connect("neo4j")
	if err != nil {
		return err
	}
	defer func() { _ = driver.Close(ctx) }()
	for {
		if err = driver.VerifyConnectivity(ctx); err == nil {
			break
		}
		select {
		case <-s.process.exited:
			return errors.New("the server exited")
		case <-ctx.Done():
			return fmt.Errorf("%w: %w", ctx.Err(), err)
		case <-time.After(200 * time.Millisecond):
		}
	}
	_, err = neo4j.ExecuteQuery(ctx, driver, "ALTER CURRENT USER SET PASSWORD FROM 'neo4j' TO $password",
		map[string]any{"password": s.Password}, neo4j.EagerResultTransformer, neo4j.ExecuteQueryWithDatabase("system"))
	return err
}

func (s *Server) connect(password string) (neo4j.DriverWithContext, error) {
	return neo4j.NewDriverWithContext(s.URI(), neo4j.BasicAuth("neo4j", password, ""),
		func(c *config.Config) { c.TelemetryDisabled = true })
}

// URI returns the server's address for a direct connection without TLS.
func (s *Server) URI() string { return "bolt://" + s.Address }

// Run runs one statement in a transaction of its own and returns its rows.
func (s *Server) Run(ctx context.Context, cypher string, parameters map[string]any) ([][]any, error) {
	session := s.Driver.NewSession(ctx, neo4j.SessionConfig{DatabaseName: "neo4j"})
	defer func() { _ = session.Close(ctx) }()
	result, err := session.Run(ctx, cypher, parameters)
	if err != nil {
		return nil, err
	}
	var rows [][]any
	for result.Next(ctx) {
		rows = append(rows, result.Record().Values)
	}
	return rows, result.Err()
}

// Close ends the server and removes its store.
func (s *Server) Close() error {
	var err error
	if s.Driver != nil {
		err = s.Driver.Close(context.Background())
	}
	if s.process != nil {
		s.process.kill()
	}
	return errors.Join(err, os.RemoveAll(s.home))
}

// UnusedAddress returns a loopback port that it has just opened and closed.
func UnusedAddress() (string, error) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return "", err
	}
	return listener.Addr().String(), listener.Close()
}
