package neo4j

import (
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"net/url"
	"os"
	"slices"
	"strings"
	"time"

	bolt "github.com/neo4j/neo4j-go-driver/v5/neo4j"
	"github.com/neo4j/neo4j-go-driver/v5/neo4j/config"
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

// newDriver opens no connection yet.
func (s Source) newDriver(server address) (bolt.DriverWithContext, error) {
	trust, err := s.tlsConfig(server)
	if err != nil {
		return nil, err
	}
	token := bolt.NoAuth()
	if s.Password != "" {
		token = bolt.BasicAuth(s.user(), s.Password, "")
	}
	return bolt.NewDriverWithContext(server.uri.String(), token, func(c *config.Config) {
		c.TlsConfig = trust
		c.UserAgent = userAgent
		c.TelemetryDisabled = true
		c.SocketConnectTimeout = dialTimeout
		c.ConnectionAcquisitionTimeout = loginTimeout
		c.FetchSize = fetchRows
	})
}

func (s Source) tlsConfig(server address) (*tls.Config, error) {
	trust := &tls.Config{MinVersion: tls.VersionTLS12}
	if s.CAFile == "" {
		return trust, nil
	}
	if !server.verified() {
		return nil, fmt.Errorf("a CA file is given, but %s:// checks no certificate: use %s",
			server.uri.Scheme, server.withSecurity("+s"))
	}
	certificates, err := os.ReadFile(s.CAFile)
	if err != nil {
		return nil, fmt.Errorf("read the CA file: %w", err)
	}
	// Some editors begin a file with a byte-order mark, which hides the first PEM header.
	certificates = []byte(strings.TrimPrefix(string(certificates), "\uFEFF"))
	trust.RootCAs = x509.NewCertPool()
	if !trust.RootCAs.AppendCertsFromPEM(certificates) {
		return nil, fmt.Errorf("the CA file %s holds no certificate in PEM format", s.CAFile)
	}
	return trust, nil
}
