package main

import (
	"io"
	"log"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/lcr-adapter/lcr-adapter/cmd/lcr-adapter/internal/remote"
	"github.com/lcr-adapter/lcr-adapter/plugin/host"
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
	if f.server.address != "" && (onCommandLine(cmd, "server") || !onCommandLine(cmd, "data") && !onCommandLine(cmd, "neo4j")) {
		return f.server.opener(cmd)
	}
	if err := rejectFlags(cmd, "without --server", "token-file", "server-ca-file", "at-least"); err != nil {
		return nil, err
	}
	f.server, f.query.AtLeast = serverFlags{}, "" // Ignore their variables.
	source, options, err := f.service.parse(cmd)
	return func(progress *progress) (remote.Service, error) {
		return f.service.startForQuestions(cmd.Context(), source, options, progress, f.batch == "")
	}, err
}

func (f *serverFlags) opener(cmd *cobra.Command) (opener, error) {
	local := slices.Concat([]string{"data", "neo4j", "index", "memory", "landmarks", "entries", "precompute", "s3-endpoint", "s3-role"}, rdfFlagNames, neo4jFlagNames)
	if err := rejectFlags(cmd, "with --server", local...); err != nil {
		return nil, err
	}
	token, err := readToken(f.tokenFile)
	return func(*progress) (remote.Service, error) {
		// Dial tries HTTP first, and net/http may log a gRPC server's greeting as an unsolicited response.
		log.SetOutput(io.Discard)
		return remote.Dial(cmd.Context(), host.Remote{Address: f.address, Token: token, CAFile: f.caFile})
	}, err
}
