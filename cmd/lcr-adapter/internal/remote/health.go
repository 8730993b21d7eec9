package remote

import (
	"context"
	"crypto/tls"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"time"

	"github.com/lcr-adapter/lcr-adapter/adapter/access"
)

// ErrNotASidecar means that some other server answered a health check.
var ErrNotASidecar = errors.New("not a sidecar's")

// CheckHealth asks a sidecar's /readyz or /healthz, and fails unless the reply is "ok".
// It sends no token, and with TLS it accepts any certificate.
func CheckHealth(ctx context.Context, address access.Address, route string, useTLS bool, timeout time.Duration) error {
	// A server that listens on all interfaces is asked on loopback.
	if address.Host == "" || net.ParseIP(address.Host).IsUnspecified() {
		address.Host = "127.0.0.1"
	}
	transport := &http.Transport{DialContext: alwaysDial(address)}
	if useTLS {
		// The certificate names the server as other machines see it, and nothing secret is sent.
		transport.TLSClientConfig = &tls.Config{InsecureSkipVerify: true}
	}
	c := newHTTPClient(transport, "localhost")
	c.client.Timeout = timeout
	defer c.Close()
	response, err := c.send(ctx, http.MethodGet, route, nil)
	if err != nil {
		return errors.Unwrap(err) // The wrapper only adds a URL, whose host is not the real one.
	}
	defer func() { _ = response.Body.Close() }()
	var body struct{ Status, Error string }
	_ = json.NewDecoder(io.LimitReader(response.Body, 64<<10)).Decode(&body) // Another server leaves both empty.
	switch {
	case response.StatusCode == http.StatusOK && body.Status == "ok":
		return nil
	case body.Error != "":
		return fmt.Errorf("it says %q", body.Error)
	}
	return fmt.Errorf("the reply %q is %w", response.Status, ErrNotASidecar)
}
