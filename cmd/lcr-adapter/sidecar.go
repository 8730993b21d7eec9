package main

import (
	"context"
	"errors"
	"log/slog"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/cmd/lcr-adapter/internal/daemon"
	"github.com/lcr-adapter/lcr-adapter/cmd/lcr-adapter/internal/source"
	"github.com/lcr-adapter/lcr-adapter/neo4j"
)

// sidecarFlags are those of a long-running service, for both serve and plugin.
type sidecarFlags struct {
	serviceFlags
	refresh                time.Duration
	awaitJournal, writable bool
	stateDir               string
	logFormat, logLevel    choice
}

func (f *sidecarFlags) register(flags *pflag.FlagSet) {
	f.serviceFlags.register(flags)
	f.logFormat, f.logLevel = choice{"text", []string{"text", "json"}}, choice{"info", []string{"debug", "info", "warn", "error"}}
	flags.DurationVar(&f.refresh, "refresh", 0, "`pause` between looks for a newer object in S3, or scans of a Neo4j that lacks the lcr jar, such as 30s (default: read once)")
	flags.BoolVar(&f.awaitJournal, "await-journal", false, "wait for Neo4j and the jar's journal, instead of failing or doing without")
	flags.StringVar(&f.stateDir, "state", "", "`directory` that keeps the graph and its changes across restarts")
	flags.BoolVar(&f.writable, "writable", false, "accept changes to a graph that does not come from Neo4j")
	flags.Var(&f.logFormat, "log-format", "`form` of the log on standard error: text or json")
	flags.Var(&f.logLevel, "log-level", "least `level` to log: debug, info, warn or error")
}

func (f *sidecarFlags) parse(cmd *cobra.Command) (adapter.Source, adapter.Options, error) {
	from, options, err := f.serviceFlags.parse(cmd)
	if errors.Is(err, errNoSource) && (f.stateDir != "" || f.writable) {
		none := source.None{Writable: f.writable}
		none.Files, err = f.source.rdfFlags.parse(cmd)
		from = none
	}
	if err == nil {
		err = f.applyState(cmd, from, &options)
	}
	if err != nil {
		return nil, options, err
	}
	database, isDatabase := from.(*neo4j.Source)
	object, isObject := from.(*source.Object)
	switch {
	case !isDatabase && !isObject:
		return from, options, rejectFlags(cmd, "with --data", "refresh", "await-journal")
	case f.refresh < 0:
		return nil, options, usageError("--refresh %v: the pause cannot be negative", f.refresh)
	case isObject:
		object.IsReplica, object.Refresh = true, f.refresh
		return from, options, rejectFlags(cmd, "with --data", "await-journal")
	case f.awaitJournal:
		err = rejectFlags(cmd, "with --await-journal", "refresh")
	}
	return neo4j.Sync{Source: *database, Refresh: f.refresh, AwaitJournal: f.awaitJournal}, options, err
}

func (f *sidecarFlags) applyState(cmd *cobra.Command, from adapter.Source, options *adapter.Options) error {
	_, isDatabase := from.(*neo4j.Source)
	if isDatabase && onCommandLine(cmd, "writable") && f.writable {
		return usageError("--writable cannot be used with --neo4j: make changes in the database, which the sidecar follows")
	}
	options.Writable = f.writable && !isDatabase
	if f.stateDir == "" {
		return nil
	}
	files, err := f.source.rdfFlags.parse(cmd)
	options.State = &adapter.State{Dir: f.stateDir, Notation: notationRestorer(cmd, files.Prefixes)}
	if _, isNone := from.(source.None); !isNone && !isDatabase {
		options.State.Fingerprint = func(ctx context.Context) (map[string]string, error) {
			return source.Fingerprint(ctx, from, files, f.stateDir)
		}
	}
	return err
}

// daemon adds the log and the progress bar. They keep the real standard error, which go-plugin later replaces.
func (f *sidecarFlags) daemon(cmd *cobra.Command, from adapter.Source, options adapter.Options) daemon.Config {
	progress := newProgress(cmd)
	options.Load, options.Engine.Progress = progress.loadOptions(), progress.report
	var level slog.Level
	_ = level.UnmarshalText([]byte(f.logLevel.value)) // It accepts all four choices.
	var handler slog.Handler = slog.NewTextHandler(progress, &slog.HandlerOptions{Level: level})
	if f.logFormat.value == "json" {
		handler = slog.NewJSONHandler(progress, &slog.HandlerOptions{Level: level})
	}
	return daemon.Config{Source: from, Options: options, Log: slog.New(handler), StartupEnded: progress.end}
}
