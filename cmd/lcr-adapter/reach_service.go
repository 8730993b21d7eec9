package main

import (
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/lcr-adapter/lcr-adapter/cmd/lcr-adapter/internal/remote"
	"github.com/lcr-adapter/lcr-adapter/plugin/host"
)

// serverFlags name a running sidecar, to be asked in place of a source.
type serverFlags struct{ address, tokenFile, caFile, atLeast string }

func (f *serverFlags) register(flags *pflag.FlagSet) {
	flags.StringVar(&f.address, "server", "", "`address` of a running sidecar, HTTP or gRPC, to ask in place of a source")
	flags.StringVar(&f.tokenFile, "token-file", "", "`file` with the sidecar's bearer token (default: $LCR_TOKEN)")
	flags.StringVar(&f.caFile, "server-ca-file", "", "PEM `file` of authorities to trust for the sidecar; turns TLS on")
	flags.StringVar(&f.atLeast, "at-least", "", "`version` that the sidecar must have reached before it answers")
}

// An opener gives what answers the questions, once it is ready, and how to let go of it.
type opener func(*progress) (service remote.Questions, done func(), err error)

// opener checks the flags now, and leaves what takes time for later.
func (f *reachFlags) opener(cmd *cobra.Command) (opener, error) {
	// The command line wins over the environment.
	if f.server.address != "" && (typed(cmd, "server") || !typed(cmd, "data") && !typed(cmd, "neo4j")) {
		return f.server.opener(cmd)
	}
	if err := refuse(cmd, "without --server", "token-file", "server-ca-file", "at-least"); err != nil {
		return nil, err
	}
	f.server = serverFlags{}
	source, options, err := f.service.parse(cmd)
	return func(progress *progress) (remote.Questions, func(), error) {
		service, err := f.service.startFor(cmd, source, options, progress, f.batch == "")
		return service, service.Close, err
	}, err
}

func (f *serverFlags) opener(cmd *cobra.Command) (opener, error) {
	local := slices.Concat([]string{"data", "neo4j", "index", "memory", "landmarks", "entries", "precompute", "s3-endpoint", "s3-role"}, rdfFlagNames, neo4jFlagNames)
	if err := refuse(cmd, "with --server", local...); err != nil {
		return nil, err
	}
	token, err := readToken(f.tokenFile)
	return func(*progress) (remote.Questions, func(), error) {
		client, err := remote.Dial(cmd.Context(), host.Remote{Address: f.address, Token: token, CAFile: f.caFile})
		if err != nil {
			return nil, func() {}, err
		}
		// Closing loses nothing: the answers are in.
		return client, func() { _ = client.Close() }, client.WaitReady(cmd.Context())
	}, err
}
