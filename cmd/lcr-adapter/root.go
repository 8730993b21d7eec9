package main

import "github.com/spf13/cobra"

func newRootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "lcr-adapter",
		Short: "Answer reachability questions over chosen edge labels",
		Long: `lcr-adapter copies the edges of an RDF dump or a Neo4j database, indexes them,
and answers "does A reach B over only these labels?" and "what does A reach?".`,
		SilenceErrors:     true,
		SilenceUsage:      true,
		PersistentPreRunE: func(cmd *cobra.Command, _ []string) error { return applyEnvironment(cmd) },
		RunE:              func(*cobra.Command, []string) error { return usageError("no command given") },
	}
	root.SetUsageTemplate(root.UsageTemplate() + `
Every flag has an environment variable: --max-hops is LCR_MAX_HOPS.
`)
	root.AddCommand(
		newReachCommand(),
		newQueryCommand(),
		newLoadCommand(),
		newInspectCommand(),
		newServeCommand(),
		newPluginCommand(),
		newHealthCommand(),
		newBenchCommand(),
		newGenerateCommand(),
	)
	addVersion(root)
	addCompletions(root)
	return root
}
