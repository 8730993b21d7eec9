package neo4jtest

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/neo4j/neo4j-go-driver/v5/neo4j"
	"github.com/neo4j/neo4j-go-driver/v5/neo4j/config"

	"github.com/lcr-adapter/lcr-adapter/integration/internal/jvmtest"
)

const settings = `server.default_listen_address=127.0.0.1
server.default_advertised_address=127.0.0.1
server.bolt.enabled=true
server.bolt.listen_address=%[1]s
server.bolt.advertised_address=%[1]s
server.bolt.tls_level=OPTIONAL
server.bolt.telemetry.enabled=false
server.http.enabled=false
server.https.enabled=false
server.memory.pagecache.size=%[2]s
dbms.usage_report.enabled=false
dbms.security.auth_enabled=true
dbms.ssl.policy.bolt.enabled=true
dbms.ssl.policy.bolt.base_directory=.
dbms.ssl.policy.bolt.client_auth=NONE
db.tx_log.preallocate=false
`

// newestSettings are those that 5.26 does not know, and so refuses. Without the first
// two, a server would broadcast on the local network and run the fleet manager.
const newestSettings = `server.fleet_discovery.enabled=false
dbms.fleet_manager.enabled=false
db.query.default_language=CYPHER_25
`

// Options says what server to start. The zero value is a plain Neo4j 5.26 on a free port.
type Options struct {
	// Address and Password default to a free port and a random password.
	Address, Password string
	// Newest picks the latest release that is tested, with Cypher 25 as its default language.
	Newest bool
	// Plugins lists files to copy into the plugins folder.
	Plugins []string
	// Settings are further lines of neo4j.conf.
	Settings []string
	// Import holds the arguments of "neo4j-admin database import full", to start with a large graph.
	// The server then gets the memory for one.
	Import []string
	// Output, unless nil, gets the server's log, which Log then lacks.
	Output io.Writer
}

// A Server is a running Neo4j whose administrator is the user "neo4j".
type Server struct {
	*jvmtest.Process
	// Address is the host and port of Bolt.
	Address  string
	Password string
	// CAFile is the server's self-signed certificate.
	CAFile string
	// Driver is logged in as the administrator.
	Driver neo4j.DriverWithContext

	options Options
	runtime jvmtest.Runtime
	home    string
}

// Start returns a running server. The caller must Close it.
func Start(ctx context.Context, options Options) (*Server, error) {
	found, err := jvmtest.FindRuntime(ctx, "integration/internal/neo4jtest", options.Newest)
	if err != nil {
		return nil, err
	}
	home, err := os.MkdirTemp("", "lcr-neo4j-")
	if err != nil {
		return nil, err
	}
	s := &Server{Address: options.Address, Password: cmp.Or(options.Password, rand.Text()), options: options, runtime: found, home: home}
	err = s.install()
	if err == nil {
		err = s.Restart(ctx, options.Settings...)
	}
	if err != nil {
		return nil, errors.Join(fmt.Errorf("start Neo4j: %w", err), s.Close())
	}
	return s, nil
}

func (s *Server) install() (err error) {
	if s.Address == "" {
		s.Address, err = UnusedAddress()
		if err != nil {
			return err
		}
	}
	s.CAFile, err = WriteCertificate(s.home)
	if err := errors.Join(err, s.configure(nil), os.Mkdir(filepath.Join(s.home, "plugins"), 0o700)); err != nil {
		return err
	}
	if err := s.admin("dbms", "set-initial-password", "--", s.Password); err != nil {
		return err
	}
	if len(s.options.Import) > 0 {
		if err := s.admin(append([]string{"database", "import", "full"}, s.options.Import...)...); err != nil {
			return err
		}
	}
	for _, plugin := range s.options.Plugins {
		content, err := os.ReadFile(plugin)
		if err == nil {
			err = os.WriteFile(filepath.Join(s.home, "plugins", filepath.Base(plugin)), content, 0o700)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (s *Server) memory() (heap, pageCache string) {
	if len(s.options.Import) > 0 {
		return "3g", "1g"
	}
	return "1g", "512m"
}

func (s *Server) configure(more []string) error {
	_, pageCache := s.memory()
	text := fmt.Sprintf(settings, s.Address, pageCache)
	if s.options.Newest {
		text += newestSettings
	}
	return os.WriteFile(filepath.Join(s.home, "neo4j.conf"), []byte(text+strings.Join(more, "\n")), 0o600)
}

// Restart kills the server and starts it on the same store, with these settings in place
// of Options.Settings. It replaces Driver.
func (s *Server) Restart(ctx context.Context, settings ...string) (err error) {
	if err := errors.Join(s.stop(), s.configure(settings)); err != nil {
		return err
	}
	main := "org.neo4j.server.CommunityEntryPoint"
	if s.options.Newest {
		main = "org.neo4j.server.Neo4jCommunity"
	}
	java := s.command(main, "--home-dir="+s.home, "--config-dir="+s.home, "--console-mode")
	java.Env = append(java.Env, "LCR_NEO4J_PASSWORD="+s.Password)
	s.Process, err = jvmtest.Start(java, s.options.Output)
	if err != nil {
		return err
	}
	s.Driver, err = neo4j.NewDriverWithContext(s.URI(), neo4j.BasicAuth("neo4j", s.Password, ""),
		func(c *config.Config) { c.TelemetryDisabled = true })
	if err != nil {
		return err
	}
	var notReady error
	err = s.Await(ctx, func(ctx context.Context) bool {
		_, notReady = s.Run(ctx, "RETURN 1", nil)
		return notReady == nil
	})
	if err == nil {
		err = s.CheckReportingOff(ctx)
	}
	if err != nil {
		s.Kill()
		return fmt.Errorf("%w\n%s", errors.Join(err, notReady), s.Log())
	}
	return nil
}

// CheckReportingOff fails if SHOW SETTINGS says that the server reports to its vendor
// or announces itself on the network. Start and Restart kill a server that fails it.
func (s *Server) CheckReportingOff(ctx context.Context) error {
	names := []string{"dbms.usage_report.enabled", "server.bolt.telemetry.enabled", "dbms.fleet_manager.enabled", "server.fleet_discovery.enabled"}
	rows, err := s.Run(ctx, "SHOW SETTINGS YIELD name, value WHERE name IN $names RETURN name, value", map[string]any{"names": names})
	if err != nil {
		return err
	}
	required := len(names)
	if !s.options.Newest {
		required = 2 // 5.26 has no fleet settings.
	}
	if len(rows) < required || slices.ContainsFunc(rows, func(row []any) bool { return row[1] != "false" }) {
		return fmt.Errorf("%v must be false, but SHOW SETTINGS gives %v", names, rows)
	}
	return nil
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
func (s *Server) Close() error { return errors.Join(s.stop(), os.RemoveAll(s.home)) }

func (s *Server) stop() (err error) {
	if s.Driver != nil {
		err = s.Driver.Close(context.Background())
	}
	s.Kill()
	return err
}

// UnusedAddress returns a loopback port that it has just opened and closed.
func UnusedAddress() (string, error) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return "", err
	}
	return listener.Addr().String(), listener.Close()
}
