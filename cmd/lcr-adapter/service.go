package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/core"
)

// budgetFlags limit the size of the indexes.
type budgetFlags struct {
	memory             byteSize
	landmarks, entries *int
}

func (f *budgetFlags) register(flags *pflag.FlagSet) {
	f.memory = core.DefaultMemory
	flags.Var(&f.memory, "memory", "budget for all indexes together; under a memory limit the default is at most a quarter of that")
	flags.Var(optionalCount{&f.landmarks}, "landmarks", "most landmarks to index")
	flags.Var(optionalCount{&f.entries}, "entries", "most entries that li+ keeps for a node that is no landmark (default 20)")
}

// options sets only what the user has set, so that a snapshot's own values apply.
func (f *budgetFlags) options(cmd *cobra.Command) core.Options {
	options := core.Options{Landmarks: f.landmarks, Entries: f.entries}
	if cmd.Flags().Changed("memory") {
		options.Memory = int64(f.memory)
	}
	return options
}

// serviceFlags say what a service loads, and how it indexes that.
type serviceFlags struct {
	source     sourceFlags
	index      string
	budget     budgetFlags
	precompute []string
}

func (f *serviceFlags) register(flags *pflag.FlagSet) {
	f.source.register(flags)
	flags.StringVar(&f.index, "index", string(core.Auto), "`name` of the index: auto, pruned, li+, li, views, search or bfs")
	f.budget.register(flags)
	flags.StringArrayVar(&f.precompute, "precompute", nil, "`path` whose view is built at the start and kept, or all (repeatable)")
}

func (f *serviceFlags) options(cmd *cobra.Command) (adapter.Options, error) {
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

func (f *serviceFlags) parse(cmd *cobra.Command) (adapter.Source, adapter.Options, error) {
	options, err := f.options(cmd)
	if err != nil {
		return nil, options, err
	}
	source, err := f.source.parse(cmd)
	return source, options, err
}

// startService starts a service, and waits for its graph and optionally its indexes.
func startService(ctx context.Context, source adapter.Source, options adapter.Options, progress *progress, indexed bool) (*adapter.Service, error) {
	options.Load = progress.loadOptions()
	wait := (*adapter.Service).WaitReady
	if indexed {
		options.Engine.Progress, wait = progress.report, (*adapter.Service).WaitIndexed
	}
	service := adapter.Start(source, options)
	defer progress.clear()
	if err := wait(service, ctx); err != nil {
		service.Close()
		return nil, err
	}
	return service, nil
}

// startForQuestions waits only for indexes that the flags ask for.
func (f *serviceFlags) startForQuestions(ctx context.Context, source adapter.Source, options adapter.Options, progress *progress, oneQuestion bool) (*adapter.Service, error) {
	indexed := cmp.Or(options.Engine.Index, core.Auto) != core.Auto || len(f.precompute) > 0
	if _, isSnapshot := source.(adapter.Snapshot); oneQuestion && !isSnapshot && !indexed {
		// Building any index takes longer than one search.
		options.Engine.Index = core.Search
	}
	return startService(ctx, source, options, progress, indexed)
}

// withTimeout runs one question under --timeout. Zero is no limit.
func withTimeout(ctx context.Context, timeout time.Duration, ask func(context.Context) error) error {
	if timeout == 0 {
		return ask(ctx)
	}
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	err := ask(ctx)
	if errors.Is(err, context.DeadlineExceeded) {
		return fmt.Errorf("no complete answer within --timeout %v", timeout)
	}
	return err
}
