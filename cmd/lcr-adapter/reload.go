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

// startReloads answers each SIGHUP, and follows an object in S3. Signals that come
// during a reload cause one more.
func startReloads(s *loggedService, source adapter.Source) (stop func()) {
	hangups := make(chan os.Signal, 1)
	signal.Notify(hangups, syscall.SIGHUP)
	ctx, cancel := context.WithCancel(context.Background())
	if object, isObject := source.(*objectSource); isObject {
		object.replica.service.Store(s.Service)
		go object.keepRefreshing(ctx, s)
	}
	go func() {
		for {
			select {
			case <-ctx.Done():
				return
			case <-hangups:
			}
			if canBeReread(source) {
				_ = s.reload(ctx) // It is in the log.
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
func (s *loggedService) reload(ctx context.Context) error {
	s.log.Info("reloading")
	err := s.Reload(ctx)
	switch {
	case errors.Is(err, adapter.ErrReadOnly):
		s.log.Warn("no reload: " + err.Error())
	case err == nil:
		status := s.Status()
		s.log.Info("reloaded", "nodes", status.Nodes, "edges", status.Edges, "version", status.Version, "seconds", rounded(status.LoadSeconds))
	}
	return err
}
