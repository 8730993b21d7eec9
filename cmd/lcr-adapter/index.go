package main

import (
	"github.com/spf13/cobra"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/core"
)

// budgetFlags bounds the indexes.
type budgetFlags struct {
	memory             byteSize
	landmarks, entries optionalCount
}

func (f *budgetFlags) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	f.memory = core.DefaultMemory
	flags.Var(&f.memory, "memory", "budget for all indexes together")
	flags.Var(&f.landmarks, "landmarks", "most landmarks to index")
	flags.Var(&f.entries, "entries", "most entries that li+ keeps for a node that is no landmark (default 20)")
}

// options leaves unset what the user did, so that a snapshot's own values apply.
func (f *budgetFlags) options(cmd *cobra.Command) core.Options {
	options := core.Options{Landmarks: f.landmarks.value, Entries: f.entries.value}
	if cmd.Flags().Changed("memory") {
		options.Memory = int64(f.memory)
	}
	return options
}

// indexFlags says how the graph is indexed.
type indexFlags struct {
	index      string
	budget     budgetFlags
	precompute []string
}

func (f *indexFlags) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&f.index, "index", string(core.Auto), "`name` of the index: auto, pruned, li+, li, views, search or bfs")
	f.budget.register(cmd)
	flags.StringArrayVar(&f.precompute, "precompute", nil, "`path` whose view is built at the start and kept, or all (repeatable)")
}

func (f *indexFlags) options(cmd *cobra.Command) (adapter.Options, error) {
	index, err := core.ParseIndex(f.index)
	if err != nil {
		return adapter.Options{}, usageError("--index: %w", err)
	}
	if len(f.precompute) > 0 && index != core.Auto && index != core.Views {
		return adapter.Options{}, usageError("--precompute needs --index auto or views, not %s", index)
	}
	options := adapter.Options{Engine: f.budget.options(cmd)}
	if cmd.Flags().Changed("index") {
		options.Engine.Index = index
	}
	for _, path := range f.precompute {
		if path == "all" {
			options.Engine.PrecomputeAll = true
		} else {
			options.Precompute = append(options.Precompute, path)
		}
	}
	return options, nil
}

// serviceFlags is what it takes to start a service.
type serviceFlags struct {
	source sourceFlags
	index  indexFlags
}

func (f *serviceFlags) register(cmd *cobra.Command) {
	f.source.register(cmd)
	f.index.register(cmd)
}

func (f *serviceFlags) parse(cmd *cobra.Command) (adapter.Source, adapter.Options, error) {
	options, err := f.index.options(cmd)
	if err != nil {
		return nil, options, err
	}
	source, err := f.source.source(cmd)
	return source, options, err
}
