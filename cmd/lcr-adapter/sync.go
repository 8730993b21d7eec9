package main

import (
	"errors"
	"time"

	"github.com/spf13/cobra"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/neo4j"
)

// sidecarFlags is what it takes to start a service that stays up to date.
type sidecarFlags struct {
	serviceFlags
	state        stateFlags
	log          logFlags
	refresh      time.Duration
	awaitJournal bool
}

func (f *sidecarFlags) register(cmd *cobra.Command) {
	f.serviceFlags.register(cmd)
	flags := cmd.Flags()
	flags.DurationVar(&f.refresh, "refresh", 0, "`pause` between looks for a newer object in S3, or scans of a Neo4j that lacks the lcr jar, such as 30s (default: read once)")
	flags.BoolVar(&f.awaitJournal, "await-journal", false, "wait for Neo4j and the jar's journal, instead of failing or doing without")
	f.state.register(flags)
	f.log.register(flags)
}

func (f *sidecarFlags) parse(cmd *cobra.Command) (adapter.Source, adapter.Options, error) {
	source, options, err := f.serviceFlags.parse(cmd)
	if errors.Is(err, errNoSource) && (f.state.dir != "" || f.state.writable) {
		source, err = f.state.withoutSource(cmd, &f.source.rdfFlags)
	}
	if err == nil {
		err = f.state.apply(cmd, &options, source, &f.source.rdfFlags)
	}
	if err != nil {
		return nil, options, err
	}
	database, isDatabase := source.(*neo4j.Source)
	object, isObject := source.(*objectSource)
	switch {
	case !isDatabase && !isObject:
		return source, options, refuse(cmd, "with --data", "refresh", "await-journal")
	case f.refresh < 0:
		return nil, options, usageError("--refresh %v: the pause cannot be negative", f.refresh)
	case isObject:
		object.replica = &replica{pause: f.refresh}
		return source, options, refuse(cmd, "with --data", "await-journal")
	case f.awaitJournal:
		err = refuse(cmd, "with --await-journal", "refresh")
	}
	return neo4j.Sync{Source: *database, Refresh: f.refresh, AwaitJournal: f.awaitJournal}, options, err
}
