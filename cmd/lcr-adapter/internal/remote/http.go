package remote

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"slices"
	"time"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/adapter/access"
	"github.com/lcr-adapter/lcr-adapter/plugin/host"
)

const (
	dialTimeout = 10 * time.Second
	// pollInterval is the pause between status requests to a sidecar that is loading.
	pollInterval = 100 * time.Millisecond
)

var errWantsTLS = errors.New("the sidecar speaks TLS: use https://")

type httpClient struct {
	client      *http.Client
	base, token string
}

// newHTTPClient uses HTTPS if the transport has a TLS configuration.
func newHTTPClient(transport *http.Transport, hostPort string) *httpClient {
	c := &httpClient{client: &http.Client{Transport: transport}, base: "http://" + hostPort}
	if transport.TLSClientConfig != nil {
		c.base = "https://" + hostPort
	}
	// A redirect would turn a POST into a GET, and could send the token to another server.
	c.client.CheckRedirect = func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
	return c
}

// alwaysDial makes a transport connect to one address, whatever the URL says.
func alwaysDial(address access.Address) func(context.Context, string, string) (net.Conn, error) {
	return func(ctx context.Context, _, _ string) (net.Conn, error) { return address.Dial(ctx) }
}

func dialHTTP(ctx context.Context, sidecar host.Remote) (_ Service, err error) {
	transport, hostPort := &http.Transport{Proxy: http.ProxyFromEnvironment}, sidecar.Address
	// The error is ignored, because a URL may leave out the port.
	if address, _ := access.ParseAddress(sidecar.Address); address.IsSocket {
		transport.DialContext, hostPort = alwaysDial(address), "localhost"
	}
	if sidecar.TLS {
		if transport.TLSClientConfig, err = access.ClientTLS(sidecar.CAFile); err != nil {
			return nil, err
		}
	}
	c := newHTTPClient(transport, hostPort)
	ctx, cancel := context.WithTimeout(ctx, dialTimeout)
	defer cancel()
	// The token is not sent until the server has answered like a sidecar.
	if err := c.call(ctx, http.MethodGet, "/healthz", nil, new(any)); err != nil {
		return nil, fmt.Errorf("find a sidecar at %s: %w", sidecar.Address, err)
	}
	c.token = sidecar.Token
	return c, nil
}

func (c *httpClient) Close() { c.client.CloseIdleConnections() }

func (c *httpClient) WaitReady(ctx context.Context) error { return c.waitWhile(ctx, adapter.Loading) }

func (c *httpClient) WaitIndexed(ctx context.Context) error {
	return c.waitWhile(ctx, adapter.Loading, adapter.Indexing)
}

func (c *httpClient) waitWhile(ctx context.Context, phases ...adapter.Phase) error {
	for {
		var status adapter.Status
		switch err := c.call(ctx, http.MethodGet, "/v1/status", nil, &status); {
		case err != nil:
			return err
		case status.Phase == adapter.Failed:
			return errors.New(status.Error)
		case !slices.Contains(phases, status.Phase):
			return nil
		}
		time.Sleep(pollInterval)
	}
}

func (c *httpClient) send(ctx context.Context, method, path string, body []byte) (*http.Response, error) {
	request, err := c.newRequest(ctx, method, path, body)
	if err != nil {
		return nil, err
	}
	return c.client.Do(request)
}

func (c *httpClient) newRequest(ctx context.Context, method, path string, body []byte) (*http.Request, error) {
	request, err := http.NewRequestWithContext(ctx, method, c.base+path, bytes.NewReader(body))
	if err != nil {
		return nil, err
	}
	request.Header.Set("Content-Type", "application/json")
	if c.token != "" {
		request.Header.Set("Authorization", "Bearer "+c.token)
	}
	return request, nil
}

// call sends a request, and decodes the JSON of a successful response into reply.
func (c *httpClient) call(ctx context.Context, method, path string, body []byte, reply any) error {
	response, err := c.send(ctx, method, path, body)
	if err != nil {
		return err
	}
	defer func() { _ = response.Body.Close() }()
	if response.StatusCode != http.StatusOK {
		return refusalIn(response)
	}
	content, err := io.ReadAll(response.Body)
	if err == nil {
		err = json.Unmarshal(content, reply)
	}
	if err != nil {
		return fmt.Errorf("read the sidecar's reply: %w", err)
	}
	return nil
}

// refusalIn returns the error that a response without status 200 stands for.
func refusalIn(response *http.Response) error {
	content, err := io.ReadAll(response.Body)
	var failure struct{ Error string }
	switch {
	case err != nil:
		return fmt.Errorf("read the sidecar's reply: %w", err)
	case bytes.HasPrefix(content, []byte("Client sent an HTTP request to an HTTPS server")):
		return errWantsTLS
	case json.Unmarshal(content, &failure) != nil || failure.Error == "":
		return fmt.Errorf("%s answers %s", response.Request.URL, response.Status)
	case response.StatusCode == http.StatusBadRequest:
		return invalidQuestion(failure.Error)
	}
	return errors.New(failure.Error)
}
