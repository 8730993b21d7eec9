package main

import (
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/lcr-adapter/lcr-adapter/cmd/lcr-adapter/internal/remote"
)

// serverFlags name a running sidecar, to be asked in place of a source.
type serverFlags struct{ address, tokenFile, caFile string }

func (f *serverFlags) register(flags *pflag.FlagSet) {
	flags.StringVar(&f.address, "server", "", "`address` of a running sidecar, HTTP or gRPC, to ask in place of a source")
	flags.StringVar(&f.tokenFile, "token-file", "", "`file` with the sidecar's bearer token (default: $LCR_TOKEN)")
	flags.StringVar(&f.caFile, "server-ca-file", "", "PEM `file` of authorities to trust for the sidecar; turns TLS on")
}

// An opener starts a service, or connects to one.
type opener func(*progress) (remote.Service, error)

// opener checks the flags now, and leaves the slow work to the function that it returns.
func (f *reachFlags) opener(cmd *cobra.Command) (opener, error) {
	// The command line wins over the environment.
	if f.server.address != "" && (onCommandLine(cmd, "server") || !anyOnCommandLine(cmd, "data", "neo4j")) {
		return f.server.opener(cmd)
	}
	if err := rejectFlags(cmd, "without --server", serverOnlyFlagNames...); err != nil {
		return nil, err
	}
	f.server, f.query.AtLeast = serverFlags{}, "" // Ignore their variables.
	source, options, err := f.service.parse(cmd)
	return func(progress *progress) (remote.Service, error) {
		return f.service.startForQuestions(cmd.Context(), source, options, progress, f.batch == "")
	}, err
}

func (f *serverFlags) opener(cmd *cobra.Command) (opener, error) {
	if err := rejectFlags(cmd, "with --server", slices.Concat(sourceFlagNames, indexFlagNames, s3FlagNames)...); err != nil {
		return nil, err
	}
	return f.dialer(cmd)
}
