package main

import (
	"context"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/lcr-adapter/lcr-adapter/plugin"
)

func newPluginCommand() *cobra.Command {
	var flags sidecarFlags
	cmd := &cobra.Command{
		Use:   "plugin (--data FILE | --neo4j URI) [flags]",
		Short: "Run as the go-plugin child of a host program",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if !plugin.HasHost() {
				return usageError("a host program runs this command, through go-plugin; to run a sidecar yourself, use serve")
			}
			source, options, err := flags.parse(cmd)
			if err != nil {
				return err
			}
			// Ctrl-C reaches the host too, which decides when its child ends.
			ctx, stop := signal.NotifyContext(context.WithoutCancel(cmd.Context()), syscall.SIGTERM)
			defer stop()
			service := startLogged(cmd, flags.log, source, options)
			defer service.Close()
			return plugin.ServeChild(ctx, service.Service)
		},
	}
	cmd.Flags().SortFlags = false
	flags.register(cmd)
	return cmd
}
