package main

import (
	"context"
	"io"
	"log"
	"slices"

	"github.com/spf13/cobra"

	"github.com/lcr-adapter/lcr-adapter/cmd/lcr-adapter/internal/remote"
	"github.com/lcr-adapter/lcr-adapter/plugin/host"
)

// serverOnlyFlagNames are the flags that mean something only with --server.
var serverOnlyFlagNames = []string{"token-file", "server-ca-file", "at-least"}

// dialer reads the token now, and leaves the connecting to the function that it returns.
func (f *serverFlags) dialer(cmd *cobra.Command) (opener, error) {
	token, err := readToken(f.tokenFile)
	return func(*progress) (remote.Service, error) {
		// Dial tries HTTP first, and net/http may log a gRPC server's greeting as an unsolicited response.
		log.SetOutput(io.Discard)
		return remote.Dial(cmd.Context(), host.Remote{Address: f.address, Token: token, CAFile: f.caFile})
	}, err
}

// anyOnCommandLine reports whether one of the flags was given there, and not by its variable.
func anyOnCommandLine(cmd *cobra.Command, names ...string) bool {
	return slices.ContainsFunc(names, func(name string) bool { return onCommandLine(cmd, name) })
}

// ready returns once the service has its graph. A running sidecar may still be loading.
func (open opener) ready(ctx context.Context, progress *progress) (remote.Service, error) {
	service, err := open(progress)
	if err != nil {
		return nil, err
	}
	if err := service.WaitReady(ctx); err != nil {
		service.Close()
		return nil, remote.FromGRPC(ctx, err)
	}
	return service, nil
}
