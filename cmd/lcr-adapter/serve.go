package main

import (
	"errors"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/adapter/access"
	"github.com/lcr-adapter/lcr-adapter/cmd/lcr-adapter/internal/daemon"
)

type serveFlags struct {
	sidecar   sidecarFlags
	listeners daemon.Listeners
	access    accessFlags
	limits    adapter.Limits
	maxLag    time.Duration
}

func newServeCommand() *cobra.Command {
	f := serveFlags{limits: adapter.Limits{RequestBytes: 64 << 20}}
	cmd := &cobra.Command{
		Use:   "serve (--data FILE | --neo4j URI) [flags]",
		Short: "Run the sidecar as an HTTP and gRPC server",
		Long: `Serve answers over HTTP and gRPC until it gets SIGTERM or Ctrl-C, and then lets
running requests finish. SIGHUP reloads --data.`,
		RunE: f.run,
	}
	flags := cmd.Flags()
	flags.StringVar(&f.listeners.HTTP, "http", "127.0.0.1:7420", "`address` for HTTP: HOST:PORT, unix:PATH or off")
	flags.StringVar(&f.listeners.GRPC, "grpc", "127.0.0.1:7421", "`address` for gRPC: HOST:PORT, unix:PATH or off")
	f.access.register(flags)
	flags.StringSliceVar(&f.listeners.Hosts, "allow-host", nil, "host `names` under which HTTP is served without a token (comma-separated, repeatable)")
	flags.Var((*byteSize)(&f.limits.RequestBytes), "max-request", "largest request")
	flags.IntVar(&f.limits.Batch, "max-batch", 1_000_000, "largest `number` of pairs, nodes in a list, or changed edges in one request; 0 is no limit")
	flags.IntVar(&f.limits.Results, "max-results", 5_000_000, "largest `number` of results held in memory for one reply; 0 is no limit")
	flags.DurationVar(&f.limits.Time, "max-time", 30*time.Second, "longest `time` for one request; 0 is no limit")
	flags.IntVar(&f.limits.Concurrent, "max-concurrent", 128, "largest `number` of requests that run at once; 0 is no limit")
	flags.DurationVar(&f.maxLag, "max-lag", 10*time.Second, "`time` out of touch with Neo4j after which the sidecar is not ready; 0 is no limit")
	f.sidecar.register(flags)
	return cmd
}

func (f *serveFlags) run(cmd *cobra.Command, _ []string) error {
	from, options, err := f.sidecar.parse(cmd)
	if err != nil {
		return err
	}
	for _, name := range []string{"max-batch", "max-results", "max-time", "max-concurrent", "max-lag"} {
		if strings.HasPrefix(cmd.Flag(name).Value.String(), "-") {
			return usageError("--%s cannot be negative", name)
		}
	}
	options.Limits, options.MaxLag = f.limits, f.maxLag
	if f.listeners.Access, err = f.access.parse(); err != nil {
		return err
	}
	if f.listeners.HTTP == daemon.Off && f.listeners.GRPC == daemon.Off {
		return usageError("--http and --grpc cannot both be off")
	}
	err = f.sidecar.daemon(cmd, from, options).Serve(cmd.Context(), f.listeners)
	switch {
	case errors.Is(err, access.ErrBeyondLoopback):
		return usageError("%w: use a loopback address, set LCR_TOKEN or --token-file, or add --insecure", err)
	case errors.Is(err, access.ErrBadAddress):
		return wrongUsage{err}
	}
	return err
}
