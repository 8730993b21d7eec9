package main

import (
	"errors"
	"fmt"
	"os"
	"time"

	"github.com/spf13/cobra"

	"github.com/lcr-adapter/lcr-adapter/adapter/access"
	"github.com/lcr-adapter/lcr-adapter/cmd/lcr-adapter/internal/remote"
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
		RunE: f.run,
	}
	flags := cmd.Flags()
	flags.StringVar(&f.address, "http", "127.0.0.1:7420", "`address` on which the sidecar serves HTTP: HOST:PORT or unix:PATH")
	flags.BoolVar(&f.live, "live", false, "ask /healthz, which is content with a sidecar that is loading or behind")
	flags.BoolVar(&f.tls, "tls", false, "use TLS, with any certificate (default: if LCR_TLS_CERT is set)")
	flags.DurationVar(&f.timeout, "timeout", 3*time.Second, "longest `time` to wait for the reply")
	return cmd
}

func (f *healthFlags) run(cmd *cobra.Command, _ []string) error {
	if f.timeout <= 0 {
		return usageError("--timeout must be above zero")
	}
	address, err := access.ParseAddress(f.address)
	if err != nil || !address.CanDial() {
		return usageError("--http %q: %w", f.address, access.ErrBadAddress)
	}
	route, state := "/readyz", "ready"
	if f.live {
		route, state = "/healthz", "alive"
	}
	useTLS := f.tls || !cmd.Flags().Changed("tls") && os.Getenv("LCR_TLS_CERT") != ""
	err = remote.CheckHealth(cmd.Context(), address, route, useTLS, f.timeout)
	if errors.Is(err, remote.ErrNotASidecar) {
		err = fmt.Errorf("%w: check the address and --tls", err)
	}
	if err != nil {
		return fmt.Errorf("the sidecar at %s is not %s: %w", f.address, state, err)
	}
	_, err = fmt.Fprintln(cmd.OutOrStdout(), state)
	return err
}
