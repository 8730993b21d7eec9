package main

import (
	"context"
	"errors"
	"os"
	"os/signal"
	"slices"
	"syscall"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/sparql"
)

// reloadOnHangup answers each SIGHUP. Those that come during a reload cause one more.
func reloadOnHangup(s *loggedService, source adapter.Source) (stop func()) {
	hangups := make(chan os.Signal, 1)
	signal.Notify(hangups, syscall.SIGHUP)
	ctx, cancel := context.WithCancel(context.Background())
	go func() {
		for {
			select {
			case <-ctx.Done():
				return
			case <-hangups:
			}
			if canBeReread(source) {
				s.reload(ctx)
			} else {
				s.log.Warn("no reload: --data names no file that can be read again")
			}
		}
	}()
	return cancel
}

// canBeReread is false where a second read would find nothing, and pass for an empty graph.
func canBeReread(source adapter.Source) bool {
	switch source := source.(type) {
	case streamSource, absentSource:
		return false
	case *sparql.Files:
		return !slices.ContainsFunc(source.Paths, isStream)
	}
	return true
}

// reload leaves it to the service to warn of a load that fails.
func (s *loggedService) reload(ctx context.Context) {
	s.log.Info("reloading")
	switch err := s.Reload(ctx); {
	case errors.Is(err, adapter.ErrReadOnly):
		s.log.Warn("no reload: " + err.Error())
	case err == nil:
		status := s.Status()
		s.log.Info("reloaded", "nodes", status.Nodes, "edges", status.Edges, "version", status.Version, "seconds", rounded(status.LoadSeconds))
	}
}
