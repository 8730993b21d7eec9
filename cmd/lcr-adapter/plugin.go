package main

import (
	"cmp"
	"slices"

	"github.com/spf13/cobra"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/plugin"
)

type pluginFlags struct {
	sidecar  sidecarFlags
	fromHost bool
}

func newPluginCommand() *cobra.Command {
	var f pluginFlags
	cmd := &cobra.Command{
		Use:   "plugin (--data FILE | --neo4j URI | --from-host) [flags]",
		Short: "Run as the go-plugin child of a host program",
		RunE:  f.run,
	}
	f.sidecar.register(cmd.Flags())
	cmd.Flags().BoolVar(&f.fromHost, "from-host", false, "take the graph and its changes from the host, as Fuseki's module gives them")
	return cmd
}

func (f *pluginFlags) run(cmd *cobra.Command, _ []string) error {
	if !plugin.HasHost() {
		return usageError("a host program runs this command, through go-plugin; to run a sidecar yourself, use serve")
	}
	from, options, err := f.parse(cmd)
	if err != nil {
		return err
	}
	return f.sidecar.daemon(cmd, from, options).ServeChild(cmd.Context())
}

func (f *pluginFlags) parse(cmd *cobra.Command) (adapter.Source, adapter.Options, error) {
	if !f.fromHost {
		return f.sidecar.parse(cmd)
	}
	options, err := f.sidecar.options(cmd)
	others := slices.Concat([]string{"data", "neo4j", "refresh", "await-journal", "state", "writable", "precompute"}, rdfFlagNames, neo4jFlagNames)
	return plugin.NewHostSource(), options, cmp.Or(err, rejectFlags(cmd, "with --from-host", others...))
}
