package main

import (
	"context"
	"crypto/tls"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"os"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/lcr-adapter/lcr-adapter/adapter/access"
)

type healthFlags struct {
	address   string
	live, tls bool
	timeout   time.Duration
}

func newHealthCommand() *cobra.Command {
	var f healthFlags
	cmd := &cobra.Command{
		Use:   "health [flags]",
		Short: "Check that a running sidecar is ready",
		Long: `Health asks a sidecar's /readyz, and ends with status 0 if it is ready and 1 if not.
In the environment of "serve" it needs no flags. It sends no token.`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return f.run(cmd) },
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVar(&f.address, "http", "127.0.0.1:7420", "`address` on which the sidecar serves HTTP: HOST:PORT or unix:PATH")
	flags.BoolVar(&f.live, "live", false, "ask /healthz, which is content with a sidecar that is loading or behind")
	flags.BoolVar(&f.tls, "tls", false, "use TLS, with any certificate (default: if LCR_TLS_CERT is set)")
	flags.DurationVar(&f.timeout, "timeout", 3*time.Second, "longest `time` to wait for the reply")
	return cmd
}

func (f *healthFlags) run(cmd *cobra.Command) error {
	if f.timeout <= 0 {
		return usageError("--timeout must be above zero")
	}
	network, address, err := dialable(f.address)
	if err != nil {
		return usageError("--http %q: %w", f.address, err)
	}
	target, state := url.URL{Scheme: "http", Host: "localhost", Path: "/readyz"}, "ready"
	if f.live {
		target.Path, state = "/healthz", "alive"
	}
	if f.tls || !cmd.Flags().Changed("tls") && os.Getenv("LCR_TLS_CERT") != "" {
		target.Scheme = "https"
	}
	client := http.Client{
		Timeout: f.timeout,
		Transport: &http.Transport{
			DialContext: func(ctx context.Context, _, _ string) (net.Conn, error) {
				return new(net.Dialer).DialContext(ctx, network, address)
			},
			// The certificate names the server as others see it, and nothing secret is sent.
			TLSClientConfig: &tls.Config{InsecureSkipVerify: true},
		},
	}
	if err := probe(cmd.Context(), &client, target.String()); err != nil {
		return fmt.Errorf("the sidecar at %s is not %s: %w", f.address, state, err)
	}
	_, err = fmt.Fprintln(cmd.OutOrStdout(), state)
	return err
}

// dialable says where to connect to a server that listens on an address.
func dialable(listening string) (network, address string, err error) {
	if path, isSocket := strings.CutPrefix(listening, "unix:"); isSocket && path != "" {
		return "unix", strings.TrimPrefix(path, "//"), nil
	}
	host, port, err := net.SplitHostPort(listening)
	if err != nil || port == "" || strings.Contains(port, "/") {
		return "", "", access.ErrBadAddress
	}
	if host == "" || net.ParseIP(host).IsUnspecified() {
		host = "127.0.0.1"
	}
	return "tcp", net.JoinHostPort(host, port), nil
}

func probe(ctx context.Context, client *http.Client, target string) error {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, target, nil)
	if err != nil {
		return err
	}
	reply, err := client.Do(request)
	if err != nil {
		return errors.Unwrap(err) // The wrapper only adds the made-up URL.
	}
	defer func() { _ = reply.Body.Close() }()
	var body struct{ Status, Error string }
	_ = json.NewDecoder(io.LimitReader(reply.Body, 64<<10)).Decode(&body) // Another server leaves both empty.
	switch {
	case reply.StatusCode == http.StatusOK && body.Status == "ok":
		return nil
	case body.Error != "":
		return fmt.Errorf("it says %q", body.Error)
	}
	return fmt.Errorf("the reply %q is not a sidecar's: check the address and --tls", reply.Status)
}
