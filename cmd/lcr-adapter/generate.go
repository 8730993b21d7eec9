package main

import (
	"github.com/spf13/cobra"

	"github.com/lcr-adapter/lcr-adapter/cmd/lcr-adapter/internal/generate"
)

func newGenerateCommand() *cobra.Command {
	var spec generate.Spec
	cmd := &cobra.Command{
		Use:   "generate [flags]",
		Short: "Write a random test graph as N-Triples",
		RunE: func(cmd *cobra.Command, _ []string) error {
			if err := spec.Check(); err != nil {
				return usageError("%w", err)
			}
			progress := newProgress(cmd)
			defer progress.clear()
			showProgress := !isTerminal(cmd.OutOrStdout())
			return generate.Write(cmd.Context(), cmd.OutOrStdout(), spec, func(done, total int64) {
				if showProgress {
					progress.report("generating", done, total)
				}
			})
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&spec.Model, "model", "pa", "pa (preferential attachment), er (Erdős–Rényi), dag, chain, star or permissions")
	flags.IntVar(&spec.Vertices, "vertices", 1000, "number of vertices")
	flags.IntVar(&spec.Degree, "degree", 5, "edges for each vertex")
	flags.IntVar(&spec.Labels, "labels", 8, "number of labels")
	flags.StringVar(&spec.Skew, "skew", "exp", "how often the labels occur: exp or uniform")
	flags.Uint64Var(&spec.Seed, "seed", 1, "the same seed gives the same graph")
	return cmd
}
