package neo4j

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/url"
	"slices"
	"strings"
	"time"

	bolt "github.com/neo4j/neo4j-go-driver/v5/neo4j"
	"github.com/neo4j/neo4j-go-driver/v5/neo4j/config"

	"github.com/lcr-adapter/lcr-adapter/adapter/access"
)

const (
	userAgent = "lcr-adapter"

	dialTimeout = 5 * time.Second
	// loginTimeout covers the dial, the TLS and Bolt handshakes, and the login.
	loginTimeout = 15 * time.Second
	closeTimeout = 2 * time.Second

	// fetchRows bounds the rows of one result that wait in memory while another
	// query of the same transaction runs.
	fetchRows = 16384
)

var schemes = []string{"bolt", "bolt+s", "bolt+ssc", "neo4j", "neo4j+s", "neo4j+ssc"}

// An address is a checked URI. It prints only the scheme, host and port.
type address struct{ uri *url.URL }

func (a address) String() string { return a.uri.Scheme + "://" + a.uri.Host }

func (a address) encrypted() bool { return strings.Contains(a.uri.Scheme, "+") }

func (a address) verified() bool { return strings.HasSuffix(a.uri.Scheme, "+s") }

// withSecurity returns the address's scheme with another suffix, such as "+s".
func (a address) withSecurity(suffix string) string {
	base, _, _ := strings.Cut(a.uri.Scheme, "+")
	return base + suffix + "://"
}

// parseAddress never quotes its input in an error: a mistyped URI may hold a password.
func parseAddress(text string) (address, error) {
	if strings.Contains(text, "@") {
		return address{}, errors.New("the Neo4j URI must not hold a user or a password: give them separately")
	}
	uri, err := url.Parse(strings.TrimSpace(text))
	if err != nil || uri.Hostname() == "" {
		return address{}, errors.New("the Neo4j URI must have the form bolt://HOST:PORT")
	}
	if !slices.Contains(schemes, uri.Scheme) {
		return address{}, fmt.Errorf("the Neo4j URI has the scheme %q: use one of %s, with the server's Bolt port",
			uri.Scheme, strings.Join(schemes, ", "))
	}
	if uri.Path != "" && uri.Path != "/" {
		return address{}, errors.New("the Neo4j URI must not have a path: give the database's name separately")
	}
	return address{uri}, nil
}

// A database is a Source with a driver, which must be closed.
type database struct {
	Source
	server address
	driver bolt.DriverWithContext
}

// open checks the source's settings. It makes no connection yet.
func (s Source) open() (*database, error) {
	server, err := parseAddress(s.URI)
	if err != nil {
		return nil, err
	}
	if s.CAFile != "" && !server.verified() {
		return nil, fmt.Errorf("a CA file is given, but %s:// checks no certificate: use %s",
			server.uri.Scheme, server.withSecurity("+s"))
	}
	tlsConfig, err := access.ClientTLS(s.CAFile)
	if err != nil {
		return nil, err
	}
	token := bolt.NoAuth()
	if s.Password != "" {
		token = bolt.BasicAuth(s.user(), s.Password, "")
	}
	driver, err := bolt.NewDriverWithContext(server.uri.String(), token, func(c *config.Config) {
		c.TlsConfig = tlsConfig
		c.UserAgent = userAgent
		c.TelemetryDisabled = true
		c.SocketConnectTimeout = dialTimeout
		c.ConnectionAcquisitionTimeout = loginTimeout
		c.FetchSize = fetchRows
	})
	return &database{s, server, driver}, err
}

// transact runs work in one read transaction, and rewords the driver's errors for users.
func (d *database) transact(ctx context.Context, work func(context.Context, *reader) error) error {
	// The driver interrupts a blocked read on cancellation only if there is a deadline.
	ctx, cancel := context.WithTimeout(ctx, 365*24*time.Hour)
	defer cancel()
	session := d.driver.NewSession(ctx, bolt.SessionConfig{AccessMode: bolt.AccessModeRead, DatabaseName: d.Database})
	// The transaction wrote nothing, so a failure to end it loses nothing.
	defer closeWithTimeout(ctx, session)

	reader, err := openReader(ctx, session, d.Source)
	if err != nil {
		err = d.explainConnecting(d.server, err)
	} else {
		err = d.explainReading(work(ctx, reader))
	}
	if err != nil {
		return fmt.Errorf("read Neo4j at %s: %w", d.server, cmp.Or(context.Cause(ctx), err))
	}
	return nil
}

func closeWithTimeout(ctx context.Context, open interface{ Close(context.Context) error }) {
	ctx, cancel := context.WithTimeout(ctx, closeTimeout)
	defer cancel()
	_ = open.Close(ctx)
}
