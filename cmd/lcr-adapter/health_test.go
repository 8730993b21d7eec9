package main

import (
	"context"
	"errors"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/adapter/access"
	"github.com/lcr-adapter/lcr-adapter/adapter/httpapi"
	"github.com/lcr-adapter/lcr-adapter/sparql"
)

func expectHealth(t *testing.T, want string, args ...string) {
	t.Helper()
	var output strings.Builder
	cmd := newHealthCommand()
	cmd.SilenceUsage, cmd.SilenceErrors = true, true
	cmd.SetOut(&output)
	cmd.SetArgs(append([]string{"--timeout", "1m"}, args...))
	if err := cmd.ExecuteContext(t.Context()); errors.As(err, new(wrongUsage)) {
		output.WriteString("usage: " + err.Error())
	} else if err != nil {
		output.WriteString("failure: " + err.Error())
	}
	// A star stands for any text.
	start, end, _ := strings.Cut(want, "*")
	if rest, found := strings.CutPrefix(output.String(), start); !found || !strings.Contains(rest, end) {
		t.Errorf("health %q gave %q, want %q", args, &output, want)
	}
}

// heldSource loads once its channel is closed.
type heldSource chan struct{}

func (h heldSource) Load(ctx context.Context, into *adapter.Loader) (adapter.Notation, error) {
	select {
	case <-h:
	case <-ctx.Done():
	}
	return (&sparql.Files{Paths: []string{"testdata/graph.ttl"}}).Load(ctx, into)
}

func serveForHealth(t *testing.T, address string, service *adapter.Service, policy access.Policy) net.Addr {
	t.Helper()
	listener, err := access.Listen(address, policy)
	if err != nil {
		t.Fatal(err)
	}
	served := make(chan error)
	go func() { served <- httpapi.Serve(t.Context(), listener, service, httpapi.Config{Access: policy}) }()
	t.Cleanup(func() {
		if err := <-served; err != nil {
			t.Error(err)
		}
	})
	return listener.Addr()
}

func TestHealthFollowsTheSidecar(t *testing.T) {
	source := make(heldSource)
	service := adapter.Start(source, adapter.Options{})
	t.Cleanup(service.Close)
	plain := serveForHealth(t, "127.0.0.1:0", service, access.Policy{}).String()
	expectHealth(t, "failure: *is not ready: it says", "--http", plain)
	expectHealth(t, "alive\n", "--http", plain, "--live")

	close(source)
	if err := service.WaitReady(t.Context()); err != nil {
		t.Fatal(err)
	}
	_, port, _ := net.SplitHostPort(plain)
	for _, host := range []string{"127.0.0.1", "", "0.0.0.0", "[::]"} {
		expectHealth(t, "ready\n", "--http", host+":"+port)
	}

	// The test's own folder may be too long for a socket.
	folder, err := os.MkdirTemp("", "lcr")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = os.RemoveAll(folder) })
	socket := "unix:" + filepath.Join(folder, "http")
	expectHealth(t, "failure: *no such file", "--http", socket)
	serveForHealth(t, socket, service, access.Policy{})
	expectHealth(t, "ready\n", "--http", socket)

	certified := httptest.NewTLSServer(nil)
	defer certified.Close()
	guarded := serveForHealth(t, "127.0.0.1:0", service, access.Policy{Token: "secret", TLS: certified.TLS}).String()
	expectHealth(t, "failure: *--tls", "--http", guarded)
	expectHealth(t, "ready\n", "--http", guarded, "--tls")
	t.Setenv("LCR_TLS_CERT", "cert.pem")
	expectHealth(t, "ready\n", "--http", guarded)
	expectHealth(t, "ready\n", "--http", plain, "--tls=false")
}

func TestHealthRefusesWhatIsNoSidecar(t *testing.T) {
	stranger := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		if r.URL.Path == "/healthz" {
			<-r.Context().Done()
		}
	}))
	defer stranger.Close()
	address := stranger.Listener.Addr().String()
	expectHealth(t, "failure: *not a sidecar's", "--http", address)
	expectHealth(t, "failure: *is not alive", "--http", address, "--live", "--timeout", "50ms")
	expectHealth(t, "usage: --timeout", "--http", address, "--timeout", "0")
	for _, bad := range []string{"off", "7420", "unix:", stranger.URL, "http://localhost"} {
		expectHealth(t, "usage: *HOST:PORT", "--http", bad)
	}
}
