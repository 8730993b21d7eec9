package main

import (
	"context"
	"os/signal"
	"slices"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/plugin"
)

func newPluginCommand() *cobra.Command {
	var flags sidecarFlags
	var fromHost bool
	cmd := &cobra.Command{
		Use:   "plugin (--data FILE | --neo4j URI | --from-host) [flags]",
		Short: "Run as the go-plugin child of a host program",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if !plugin.HasHost() {
				return usageError("a host program runs this command, through go-plugin; to run a sidecar yourself, use serve")
			}
			parse := flags.parse
			if fromHost {
				parse = flags.parseFromHost
			}
			source, options, err := parse(cmd)
			if err != nil {
				return err
			}
			// Ctrl-C reaches the host too, which decides when its child ends.
			ctx, stop := signal.NotifyContext(context.WithoutCancel(cmd.Context()), syscall.SIGTERM)
			defer stop()
			service := startLogged(cmd, flags.log, source, options)
			defer service.Close()
			if host, isHost := source.(*plugin.HostSource); isHost {
				return host.ServeChild(ctx, service.Service)
			}
			return plugin.ServeChild(ctx, service.Service)
		},
	}
	cmd.Flags().SortFlags = false
	flags.register(cmd)
	cmd.Flags().BoolVar(&fromHost, "from-host", false, "take the graph and its changes from the host, as Fuseki's module gives them")
	return cmd
}

func (f *sidecarFlags) parseFromHost(cmd *cobra.Command) (adapter.Source, adapter.Options, error) {
	options, err := f.index.options(cmd)
	if err == nil {
		others := []string{"data", "neo4j", "refresh", "await-journal", "state", "writable", "precompute"}
		err = refuse(cmd, "with --from-host", slices.Concat(others, rdfFlagNames, neo4jFlagNames)...)
	}
	return plugin.NewHostSource(), options, err
}
