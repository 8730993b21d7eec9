// Package access holds what HTTP and gRPC, and their servers and clients, have in common:
// addresses, listeners, the bearer token and TLS.
package access

import (
	"bytes"
	"crypto/sha256"
	"crypto/subtle"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"os"
	"strings"
)

// A Policy says who may connect. Give the same one to [Listen] and to the listener's server.
type Policy struct {
	// Token, unless empty, must come as "Authorization: Bearer TOKEN" with every
	// request except health checks.
	Token string
	// TLS, unless nil, is required of every connection.
	TLS *tls.Config
	// Insecure allows a TCP address beyond loopback without a token.
	Insecure bool
}

// Check takes the values of a request's Authorization header, and fails unless they hold the token.
func (p Policy) Check(authorization []string) error {
	if p.Token == "" {
		return nil
	}
	if len(authorization) == 0 {
		return errors.New("the sidecar needs a token, and none was sent")
	}
	scheme, token, _ := strings.Cut(authorization[0], " ")
	if len(authorization) > 1 || !strings.EqualFold(scheme, "Bearer") {
		return errors.New(`send the token once, as "authorization: Bearer TOKEN"`)
	}
	// Comparing digests takes constant time, which reveals not even the token's length.
	sent, wanted := sha256.Sum256([]byte(token)), sha256.Sum256([]byte(p.Token))
	if subtle.ConstantTimeCompare(sent[:], wanted[:]) != 1 {
		return errors.New("the token is wrong")
	}
	return nil
}

// ErrNoCertificate means that a CA file could be read, but is of no use.
var ErrNoCertificate = errors.New("no certificate in PEM format")

// ClientTLS trusts the authorities in a PEM file, or the system's if caFile is empty.
func ClientTLS(caFile string) (*tls.Config, error) {
	config := &tls.Config{MinVersion: tls.VersionTLS12}
	if caFile == "" {
		return config, nil
	}
	certificates, err := os.ReadFile(caFile)
	if err != nil {
		return nil, fmt.Errorf("read the CA file: %w", err)
	}
	config.RootCAs = x509.NewCertPool()
	// Some editors begin a file with a byte-order mark, which hides the first PEM header.
	if !config.RootCAs.AppendCertsFromPEM(bytes.TrimPrefix(certificates, []byte("\ufeff"))) {
		return nil, fmt.Errorf("the CA file %s holds %w", caFile, ErrNoCertificate)
	}
	return config, nil
}
