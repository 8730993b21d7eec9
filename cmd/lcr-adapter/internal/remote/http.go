package remote

import (
	"bytes"
	"context"
	"crypto/tls"
	"crypto/x509"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"strings"
	"time"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/plugin/host"
)

const (
	dialTime = 10 * time.Second
	// pollPause is between looks at a sidecar that is loading.
	pollPause = 100 * time.Millisecond
)

var errWantsTLS = errors.New("the sidecar speaks TLS: use https://")

type httpClient struct {
	client      *http.Client
	base, token string
}

func dialHTTP(ctx context.Context, sidecar host.Remote) (Client, error) {
	transport := &http.Transport{Proxy: http.ProxyFromEnvironment}
	c := &httpClient{client: &http.Client{Transport: transport}, base: sidecar.Address, token: sidecar.Token}
	// A redirect would turn a POST into a GET, and may lead the token astray.
	c.client.CheckRedirect = func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
	if path, isSocket := strings.CutPrefix(sidecar.Address, "unix:"); isSocket {
		c.base = "localhost"
		transport.DialContext = func(ctx context.Context, _, _ string) (net.Conn, error) {
			return new(net.Dialer).DialContext(ctx, "unix", strings.TrimPrefix(path, "//"))
		}
	}
	if sidecar.TLS {
		c.base = "https://" + c.base
	} else {
		c.base = "http://" + c.base
	}
	if sidecar.CAFile != "" {
		authorities, err := os.ReadFile(sidecar.CAFile)
		if err != nil {
			return nil, fmt.Errorf("read the CA file: %w", err)
		}
		transport.TLSClientConfig = &tls.Config{RootCAs: x509.NewCertPool(), MinVersion: tls.VersionTLS12}
		if !transport.TLSClientConfig.RootCAs.AppendCertsFromPEM(bytes.TrimPrefix(authorities, []byte("\ufeff"))) {
			return nil, fmt.Errorf("the CA file %s holds no certificate in PEM format", sidecar.CAFile)
		}
	}
	ctx, cancel := context.WithTimeout(ctx, dialTime)
	defer cancel()
	// The token is held back until something that speaks as a sidecar does has answered.
	if err := (&httpClient{client: c.client, base: c.base}).call(ctx, http.MethodGet, "/healthz", nil, new(any)); err != nil {
		return nil, fmt.Errorf("find a sidecar at %s: %w", sidecar.Address, err)
	}
	return c, nil
}

func (c *httpClient) Close() error {
	c.client.CloseIdleConnections()
	return nil
}

func (c *httpClient) WaitReady(ctx context.Context) error {
	for {
		var status adapter.Status
		switch err := c.call(ctx, http.MethodGet, "/v1/status", nil, &status); {
		case err != nil:
			return err
		case status.Phase == adapter.Failed:
			return errors.New(status.Error)
		case status.Phase != adapter.Loading:
			return nil
		}
		time.Sleep(pollPause)
	}
}

func (c *httpClient) call(ctx context.Context, method, path string, body []byte, reply any) error {
	request, err := http.NewRequestWithContext(ctx, method, c.base+path, bytes.NewReader(body))
	if err != nil {
		return err
	}
	request.Header.Set("Content-Type", "application/json")
	if c.token != "" {
		request.Header.Set("Authorization", "Bearer "+c.token)
	}
	response, err := c.client.Do(request)
	if err != nil {
		return err
	}
	defer func() { _ = response.Body.Close() }()
	content, err := io.ReadAll(response.Body)
	if err == nil && response.StatusCode == http.StatusOK {
		err = json.Unmarshal(content, reply)
	}
	if err != nil {
		return fmt.Errorf("read the sidecar's reply: %w", err)
	}
	var failure struct{ Error string }
	switch {
	case response.StatusCode == http.StatusOK:
		return nil
	case bytes.HasPrefix(content, []byte("Client sent an HTTP request to an HTTPS server")):
		return errWantsTLS
	case json.Unmarshal(content, &failure) != nil || failure.Error == "":
		return fmt.Errorf("%s answers %s", c.base+path, response.Status)
	case response.StatusCode == http.StatusBadRequest:
		return refusal{failure.Error, adapter.ErrInvalid}
	}
	return refusal{message: failure.Error}
}
